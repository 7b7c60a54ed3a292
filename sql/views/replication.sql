-- One row per figure that the papers print, beside the warehouse's own from the loaded dataset that is nearest to the
-- paper's data. Synthetic datasets are never used.
--
-- paper: The authors and the year.
-- place: The table, figure or section that prints it.
-- measure: What it is. A _fall is the first year less the last; a _rise the reverse.
-- country: The country, a group of countries, or WLD; NULL for estimates and NIDS.
-- industry: An industry of the paper's data, MANUFACTURING, non-primary or TOTAL.
-- partner: A country, other EU27 or non-EU27; NULL for all partners.
-- years: A year, the two ends of a change (1995-2008), or years that are pooled.
-- subject: The model and specification, or NIDS's grouping, group and wave.
-- term: The regressor, or the term of fact_nids_summary.
-- printed: The paper's figure, with percentages as fractions.
-- computed: The warehouse's figure; NULL where no loaded dataset gives it.
-- gap: computed less printed.
-- dataset: The dataset behind computed.
-- papers_data: The data that the paper used.
-- is_papers_edition: Whether dataset is the very edition that the paper used; NULL without a computed figure.
-- noqa: disable=LT09,LT14,RF02,RF03,RF06
with stand_ins (papers_data, papers_edition, datasets) as (
    values  -- the nearest dataset first
    ('WIOD of April 2012', null, ['wiod2013']),
    ('WIOD 2013', 'wiod2013', ['wiod2013']),
    ('WIOD 2013 and World Bank series before 2016', null, ['wiod2013', 'wiod2016']),
    ('NIDS releases before 2017', null, ['nids']),
    ('OECD ICIO 2015', 'icio2015', ['icio2015', 'icio2016', 'icio2021', 'icio2023', 'icio2025', 'wiod2013']),
    (
        'OECD national tables before 2012', null,
        [
            'oecd_iot2015', 'oecd_iot2015_total', 'oecd_iot2018', 'oecd_iot2018_total', 'oecd_iot2021',
            'oecd_iot2021_total', 'oecd_iot2023', 'oecd_iot2023_total', 'oecd_iot2025', 'oecd_iot2025_total'
        ]
    )
),

-- Los, Timmer and de Vries; Ye, Meng and Wei; Jiang and Milberg.
indicators as materialized (
    select
        dataset, year, country, industry, partner, value,
        case term
            when 'offshoring_broad_manufactured' then 'offshoring_broad'
            when 'vertical_specialisation_jiang_milberg' then 'vertical_specialisation'
            when 'value_added' then 'gdp'
            else term
        end as measure
    from fact_indicator
    where
        year in (1995, 2005, 2008, 2011)
        and partner in ('WLD', 'EU27')
        and term in (
            'ipf', 'ipf_global', 'ipf_regional', 'ipf_within_region', 'ipf_within_rest', 'value_added',
            'offshoring_broad_manufactured', 'offshoring_narrow', 'value_added_rate',
            'vertical_specialisation_jiang_milberg'
        )
),

earnings as (
    select dataset, year, 'gvc_income_share' as measure, 'DEU' as chain, 'c15' as industry, country, value
    from fact_gvc_income
    where dataset = 'wiod2013' and year in (1995, 2008) and partner = 'DEU' and partner_industry = 'c15'
    union all
    select dataset, year, 'gdp_share' as measure, 'WLD' as chain, 'TOTAL' as industry, country, value
    from fact_supply
    where dataset = 'wiod2013' and year in (1995, 2008) and term = 'value_added'
),

earnings_by_region as (
    select
        dataset, year, measure, chain, industry,
        case
            when country = 'DEU' then 'DEU'
            when country in (select country from dim_country_group where group_code = 'EU27') then 'other EU27'
            else 'non-EU27'
        end as region,
        value / sum(value) over (partition by dataset, year, measure) as share
    from earnings
),

yearly as materialized (
    select
        dataset, year, measure, country, industry,
        case when measure like 'offshoring%' and partner = 'EU27' then 'other EU27' end as partner,
        value
    from indicators
    where partner = 'WLD' or measure like 'offshoring%' or measure like 'ipf_%'
    union all
    select
        dataset, year, measure, country, industry, 'non-EU27' as partner,
        sum(case when indicators.partner = 'WLD' then value else -value end) as value
    from indicators
    where measure = 'offshoring_broad'
    group by dataset, year, measure, country, industry
    union all
    select dataset, year, measure, chain as country, industry, region as partner, sum(share) as value
    from earnings_by_region
    group by all
    union all
    select dataset, year, 'smile_curve_length' as measure, country, industry, null as partner, max(distance) as value
    from fact_smile_curve
    where dataset = 'wiod2013' and country = 'MEX' and industry = 'c14' and share >= 0.01
    group by dataset, year, country, industry
),

changes as (
    select
        dataset, measure, country, industry, partner,
        max(value) filter (year = 2008) - max(value) filter (year = 1995) as rise
    from yearly
    where industry = 'MANUFACTURING'
    group by all
),

-- Chapter 4 of Quast: the codes of fact_indicator that make up each of its countries and industries.
thesis_countries as (
    select distinct country as printed_as, country as member from published_figure
    where country not in ('HIC', 'LIC_LMC')
    union
    select case when group_code = 'HIC' then 'HIC' else 'LIC_LMC' end as printed_as, country as member
    from dim_country_group
    where group_code in ('HIC', 'LMC', 'LIC') and 1995 between first_year and coalesce(last_year, 9999)
),

thesis_industries as (
    select dataset, 'TOTAL' as printed_as, 'TOTAL' as member from dim_dataset
    union
    select dataset, 'non-primary' as printed_as, unnest(['MANUFACTURING', 'SERVICES']) as member from dim_dataset
    union
    select dataset, industry as printed_as, industry as member from dim_industry where isic_revision = 3
    union
    -- Another dataset's industries count where they fit the divisions in the code (C17T19) exactly.
    select industries.dataset, codes.industry as printed_as, industries.industry as member
    from (select distinct industry from published_figure where regexp_full_match(industry, 'C\d\d(T\d\d)?')) as codes
    inner join dim_industry as industries
        on
            left(industries.isic_divisions, 2) <= right(codes.industry, 2)
            and right(industries.isic_divisions, 2) >= substr(codes.industry, 2, 2)
    where industries.dataset = 'wiod2013'
    qualify bool_and(
        left(industries.isic_divisions, 2) >= substr(codes.industry, 2, 2)
        and right(industries.isic_divisions, 2) <= right(codes.industry, 2)
    ) over (partition by codes.industry)
),

thesis_sums as materialized (
    select
        ind.dataset, ind.year, countries.printed_as as country, industries.printed_as as industry, ind.term,
        sum(ind.value) as value
    from fact_indicator as ind
    inner join thesis_countries as countries on ind.country = countries.member
    inner join thesis_industries as industries on ind.dataset = industries.dataset and ind.industry = industries.member
    where
        ind.year in (1995, 2000, 2005, 2008, 2011)
        and ind.partner_level = 'total'
        and (ind.country_level = 'total' or ind.industry_level != 'single')
        and ind.term in ('gross_exports', 'i2e', 'e2r', 'fva_fin', 'fva_inter', 'dva_fin', 'dva_inter', 'rdv')
    group by all
),

thesis_fractions as (
    select part.dataset, part.year, part.country, part.industry, part.term, part.value, sum(whole.value) as total
    from thesis_sums as part
    inner join thesis_sums as whole
        on
            part.dataset = whole.dataset and part.year = whole.year
            and part.country = whole.country and part.industry = whole.industry
    where
        case
            when part.term in ('i2e', 'e2r') then whole.term = 'gross_exports'
            when part.term in ('fva_fin', 'fva_inter') then whole.term = 'i2e'
            when part.term != 'gross_exports' then whole.term in ('dva_fin', 'dva_inter', 'rdv')
        end
    group by part.dataset, part.year, part.country, part.industry, part.term, part.value
),

thesis_shares as materialized (
    select
        dataset, country, industry, term,
        case when count(*) = 5 then sum(value) / nullif(sum(total), 0) end as pooled,
        max(value / nullif(total, 0)) filter (year = 2011)
        / nullif(max(value / nullif(total, 0)) filter (year = 1995), 0) - 1 as growth
    from thesis_fractions
    group by dataset, country, industry, term
),

ours as (
    select dataset, measure, country, industry, partner, year::varchar as years, value from yearly
    union all by name
    select dataset, measure || '_rise' as measure, country, industry, partner, '1995-2008' as years, rise as value
    from changes
    union all by name
    select dataset, measure || '_fall' as measure, country, industry, partner, '1995-2008' as years, -rise as value
    from changes
    union all by name
    select
        'wiod2013' as dataset, 'ipf_slope_through_origin' as measure, 'EU27' as country, 'MANUFACTURING' as industry,
        '1995-2008' as years, slope as value
    from ipf_slope('wiod2013', 1995, 2008)
    union all by name
    select dataset, term || '_share' as measure, country, industry, '1995,2000,2005,2008,2011' as years, pooled as value
    from thesis_shares
    union all by name
    select dataset, term || '_share_growth' as measure, country, industry, '1995-2011' as years, growth as value
    from thesis_shares
    union all by name
    select
        dataset, model || ': ' || specification as subject, term,
        unnest(['estimate', 'std_error']) as measure, unnest([estimate, std_error]) as value
    from fact_estimate
    union all by name
    select
        dataset, model || ': ' || specification as subject,
        unnest(['observations', 'r_squared']) as measure, unnest([observations::double, r_squared]) as value
    from dim_model
    where is_estimated
    union all by name
    select dataset, "grouping" || ': ' || "group" || ', wave ' || wave as subject, term, statistic as measure, value
    from fact_nids_summary
    where weighting = 'unweighted'
),

candidates as (
    select
        ours.*,
        stand_ins.papers_data,
        coalesce(ours.dataset = stand_ins.papers_edition, false) as is_papers_edition,
        list_position(stand_ins.datasets, ours.dataset) as preference
    from ours
    inner join stand_ins on list_contains(stand_ins.datasets, ours.dataset)
    where ours.value is not null
)

select
    figures.paper, figures.place, figures.measure, figures.country, figures.industry, figures.partner, figures.years,
    figures.subject, figures.term, figures.printed,
    candidates.value as computed,
    candidates.value - figures.printed as gap,
    candidates.dataset, figures.papers_data, candidates.is_papers_edition
from published_figure as figures
left join candidates
    on
        figures.papers_data = candidates.papers_data
        and figures.measure = candidates.measure
        and figures.country is not distinct from candidates.country
        and figures.industry is not distinct from candidates.industry
        and figures.partner is not distinct from candidates.partner
        and figures.years is not distinct from candidates.years
        and figures.subject is not distinct from candidates.subject
        and figures.term is not distinct from candidates.term
qualify row_number() over (partition by figures.rowid order by candidates.preference) = 1
order by figures.rowid
