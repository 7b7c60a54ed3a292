-- One row per year and manufacturing chain that is finished in a region: its fragmentation index, NULL where it is
-- undefined, and its final output. The region is any group of countries, or WLD.
--
-- noqa: disable=RF02,RF03,AM04
create macro ipf_chains(dataset, region := 'EU27') as table (
    with members as (
        select * from group_members(dataset)
    ),

    figures as (
        select
            ind.year,
            ind.country,
            ind.industry,
            max(ind.value) filter (ind.term = 'ipf') as ipf,
            max(ind.value) filter (ind.term = 'ipf_excluding_mining') as ipf_excluding_mining,
            max(ind.value) filter (ind.term = 'final_output') as final_output
        from fact_indicator as ind
        inner join dim_industry as industries on ind.dataset = industries.dataset and ind.industry = industries.industry
        where
            ind.dataset = dataset
            and ind.term in ('ipf', 'ipf_excluding_mining', 'final_output')
            and ind.country_level = 'single'
            and ind.industry_level = 'single'
            and industries.sector = 'MANUFACTURING'
        group by ind.year, ind.country, ind.industry
    )

    select figures.*
    from figures
    where
        region = 'WLD'
        or exists (
            select 1
            from members
            where members.group_code = region and members.country = figures.country and members.year = figures.year
        )
    order by figures.year, figures.country, figures.industry
);
