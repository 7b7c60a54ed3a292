-- One row per dataset, industry and place where it counts in fact_indicator: by itself, in each of its groups, and in
-- TOTAL. Join an additive fact to it to get sums at every level.
--
-- member: The single industry.
-- industry: The same industry, a group that holds it, or TOTAL.
select
    dataset,
    industry as member,
    industry,
    'single' as industry_level
from dim_industry
union all
select
    dataset,
    industry as member,
    group_code as industry,
    'group' as industry_level
from dim_industry_group
union all
select
    dataset,
    industry as member,
    'TOTAL' as industry,
    'total' as industry_level
from dim_industry
