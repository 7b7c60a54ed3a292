-- One row per world dataset, year and single country: the names to show beside its figures.
--
-- is_synthetic: True for made-up data, such as the demo's.
-- currency: ISO code of the currency whose millions the facts hold, where known.
-- country_name: The country's name.
-- region: The country's region, by the World Bank; NULL for ROW and for a user's own labels.
-- income_group: The country's income group in that year, by the World Bank; NULL where it had none.
with years as (
    select
        dataset,
        year
    from meta_coverage
    where table_name = 'fact_supply'
)

select
    years.dataset,
    years.year,
    countries.country,
    datasets.is_synthetic,
    datasets.currency,
    countries.country_name,
    max(spells.group_name) filter (spells.kind = 'region') as region,
    max(spells.group_name) filter (spells.kind = 'income') as income_group
from years
inner join dim_country as countries on years.dataset = countries.dataset
left join dim_dataset as datasets on years.dataset = datasets.dataset
left join dim_country_group as spells
    on
        countries.country = spells.country
        and years.year between coalesce(spells.first_year, years.year) and coalesce(spells.last_year, years.year)
group by all
