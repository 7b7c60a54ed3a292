-- One row per year, industry (with sectors and TOTAL) and TiVA level between two sides, each a country, a group of
-- countries or WLD. A group is the sum of its members, so trade among them counts.
--
-- noqa: disable=RF02,RF03,LT09,AL03
create macro tiva_between(world_dataset, own_side, other_side) as table (
    with places as (
        select members.year, members.group_code as code, members.country as member
        from group_members(world_dataset) as members
        union
        select coverage.year, unnest([countries.country, 'WLD']), countries.country
        from dim_country as countries
        inner join meta_coverage as coverage on countries.dataset = coverage.dataset
        where countries.dataset = world_dataset and coverage.table_name = 'fact_supply'
    ),

    by_industry as (
        select flows.year, flows.industry, flows.term, sum(flows.value) as value
        from tiva_flows as flows
        inner join places as own on flows.year = own.year and flows.country = own.member
        inner join places as other on flows.year = other.year and flows.partner = other.member
        where
            flows.dataset = world_dataset and own.code = own_side and other.code = other_side
            and flows.term != 'EXGRVA' and flows.term != 'FDVA'
        group by flows.year, flows.industry, flows.term
    )

    select by_industry.year, levels.industry, levels.industry_level, by_industry.term, sum(by_industry.value) as value
    from by_industry
    inner join industry_places as levels on by_industry.industry = levels.member
    where levels.dataset = world_dataset
    group by by_industry.year, levels.industry, levels.industry_level, by_industry.term
);
