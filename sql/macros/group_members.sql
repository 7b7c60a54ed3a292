-- One row per year of a world dataset, group and member that the dataset has. With income_year, the income groups
-- are those of that year in every year. Beside the groups of fact_indicator it has LIC_LMC and UMC_HIC, the lower and
-- the upper two income groups together. A group that stands as one economy is a member of each group that holds all
-- of it; a group that holds only a part of it is left out.
--
-- noqa: disable=RF02,RF03,LT09,AL03
create macro group_members(dataset, income_year := null) as table (
    with bands (group_code, band, band_name) as (
        values
        ('LIC', 'LIC_LMC', 'Low and lower middle income'), ('LMC', 'LIC_LMC', 'Low and lower middle income'),
        ('UMC', 'UMC_HIC', 'Upper middle and high income'), ('HIC', 'UMC_HIC', 'Upper middle and high income')
    ),

    -- The years are qualified, for macros that have parameters of these names.
    spells as (
        select group_code, group_name, kind, country, listed.first_year, listed.last_year
        from dim_country_group as listed
        union all
        select bands.band, bands.band_name, kind, country, incomes.first_year, incomes.last_year
        from dim_country_group as incomes
        inner join bands on incomes.group_code = bands.group_code
    ),

    -- The countries that a table's one economy stands for.
    merged as (
        select datasets.one_economy, members.country
        from dim_dataset as datasets
        inner join dim_country_group as members on datasets.one_economy = members.group_code
        where datasets.dataset = dataset
    ),

    memberships as (
        select
            coverage.year, spells.group_code, spells.group_name, spells.kind,
            coalesce(merged.one_economy, spells.country) as country
        from meta_coverage as coverage
        inner join spells
            on
                coalesce(income_year, coverage.year)
                between coalesce(spells.first_year, 0) and coalesce(spells.last_year, 9999)
        left join merged on spells.country = merged.country
        where coverage.dataset = dataset and coverage.table_name = 'fact_supply'
        qualify
            count(merged.country) over (partition by coverage.year, spells.group_code)
            in (0, (select count(*) from merged as everyone))  -- noqa: AL05
    )

    select distinct memberships.*
    from memberships
    inner join dim_country as countries on memberships.country = countries.country
    where countries.dataset = dataset
);
