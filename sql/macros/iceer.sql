-- One row per country and industry (sectors, groups and totals too): how the import content of its exports changed
-- between two years, net of the growth of exports (Jiang and Milberg 2012). Below zero is vertical upgrading.
-- The optional method is hummels_ishii_yi (the default), proportional or jiang_milberg. The deflated columns are the
-- paper's own form, and NULL until the World Bank's GDP deflator for the table's currency is loaded.
create macro iceer(dataset, first_year, last_year, method := 'hummels_ishii_yi') as table (
    with asked as (
        select
            dataset as asked_dataset,
            first_year as year_0,
            last_year as year_1,
            case method
                when 'hummels_ishii_yi' then 'import_content'
                when 'proportional' then 'import_content_proportional'
                when 'jiang_milberg' then 'import_content_jiang_milberg'
                else error('iceer: the method must be hummels_ishii_yi, proportional or jiang_milberg.')
            end as content_term
    ),

    both_years as (
        select
            f.dataset,
            f.country,
            f.industry,
            f.country_level,
            f.industry_level,
            max(f.value) filter (where f.term = a.content_term and f.year = a.year_0) as content_0,
            max(f.value) filter (where f.term = a.content_term and f.year = a.year_1) as content_1,
            max(f.value) filter (where f.term = 'gross_exports' and f.year = a.year_0) as exports_0,
            max(f.value) filter (where f.term = 'gross_exports' and f.year = a.year_1) as exports_1
        from fact_indicator as f
        inner join asked as a on f.dataset = a.asked_dataset
        where
            f.year in (a.year_0, a.year_1)
            and f.term in ('gross_exports', a.content_term)
            and f.partner_level = 'total'
        group by all
    ),

    -- A country's own deflator is an index in its own currency, and would pass its inflation off as upgrading.
    issuers as (
        select v.*
        from (
            values
            ('USD', 'USA'), ('EUR', 'EMU'), ('GBP', 'GBR'), ('JPY', 'JPN'), ('CNY', 'CHN'), ('CHF', 'CHE'),
            ('CAD', 'CAN'), ('AUD', 'AUS'), ('KRW', 'KOR'), ('INR', 'IND'), ('BRL', 'BRA'), ('MXN', 'MEX'),
            ('ZAR', 'ZAF')
        ) as v (currency, issuer)
    ),

    deflators as (
        select
            c.dataset,
            c.year,
            c.country as issuer,
            c.value
        from fact_country_series as c
        where c.term = 'NY.GDP.DEFL.ZS'
        union all
        select
            g.dataset,
            g.year,
            g.group_code as issuer,
            g.value
        from fact_aggregate_series as g
        where g.term = 'NY.GDP.DEFL.ZS'
    ),

    prices as (
        select
            max(s.value) filter (where s.year = a.year_1)
            / nullif(max(s.value) filter (where s.year = a.year_0), 0) as price_ratio
        from asked as a
        inner join dim_dataset as d on a.asked_dataset = d.dataset
        inner join issuers as i on upper(d.currency) = i.currency
        inner join deflators as s on i.issuer = s.issuer
        where
            s.dataset = case when d.is_synthetic then 'demo_wdi' else 'wdi' end
            and coalesce(d.price_basis, 'current') = 'current'
    ),

    expansion as (
        select
            b.*,
            p.price_ratio,
            b.content_1 - b.content_0 * b.exports_1 / nullif(b.exports_0, 0) as change,
            b.content_1 / p.price_ratio - b.content_0 * b.exports_1 / nullif(b.exports_0, 0) as deflated_change
        from both_years as b
        cross join prices as p
        where b.content_0 is not null and b.content_1 is not null
    ),

    ratios as (
        select
            e.*,
            e.change / nullif(e.content_1, 0) as ratio,
            e.deflated_change * e.price_ratio / nullif(e.content_1, 0) as deflated_ratio,
            -- icee also exists where the import content has fallen to zero, so it gives the verdict.
            sign(round(e.change / nullif(abs(e.exports_1), 0), 12)) as direction,
            sign(round(e.deflated_change / nullif(abs(e.exports_1), 0), 12)) as deflated_direction
        from expansion as e
    )

    select
        r.dataset,
        r.country,
        r.industry,
        r.change as icee,
        r.ratio as iceer,
        case r.direction when -1 then 'upgrading' when 1 then 'downgrading' when 0 then 'unchanged' end as verdict,
        r.deflated_change as icee_deflated,
        r.deflated_ratio as iceer_deflated,
        case r.deflated_direction
            when -1 then 'upgrading' when 1 then 'downgrading' when 0 then 'unchanged'
        end as verdict_deflated,
        r.content_0 as import_content_first,
        r.content_1 as import_content_last,
        r.exports_0 as exports_first,
        r.exports_1 as exports_last,
        r.price_ratio,
        r.country_level,
        r.industry_level
    from ratios as r
    order by r.country, r.industry
);
