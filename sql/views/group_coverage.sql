-- One row per dataset, year and group of countries that has a member there: how much of the group the table holds.
-- A group's figures are those of the members that are present.
--
-- group_code: The group's code, as it stands in fact_indicator.
-- group_name: The group's name.
-- kind: bloc, region, income or own.
-- members: How many members the group has in that year.
-- members_present: How many of them are countries of the table.
-- is_complete: Whether all of them are.
-- missing: The others, separated by commas; NULL if there are none.
with present as (
    select distinct
        loads.dataset,
        loads.year,
        countries.country
    from store.dim_country as countries
    inner join store.load as loads on countries.load_key = loads.load_key
    where loads.year is not null
),

tables as (
    select distinct
        dataset,
        year
    from present
),

memberships as (
    select
        tables.dataset,
        tables.year,
        member.group_code,
        member.group_name,
        member.kind,
        member.country,
        present.country is not null as is_present
    from tables
    inner join dim_country_group as member
        on tables.year between coalesce(member.first_year, 0) and coalesce(member.last_year, 9999)
    left join present
        on tables.dataset = present.dataset and tables.year = present.year and member.country = present.country
)

select
    dataset,
    year,
    group_code,
    group_name,
    kind,
    count(*) as members,
    count(*) filter (is_present) as members_present,
    bool_and(is_present) as is_complete,
    string_agg(country, ', ' order by country) filter (not is_present) as missing
from memberships
group by all
having bool_or(is_present)
