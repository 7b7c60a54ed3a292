-- One row per participant and stage in the chain of a country's exports of one final good, from the farthest to the
-- consumer, with the line of smile_fit and its band at that distance. The threshold is a share of the whole chain,
-- and only chooses which participants are shown.
--
-- noqa: disable=RF02,RF03,AM04
create macro smile_curve(dataset, year, country, industry, threshold := 0.01, foreign_only := false) as table (
    with shown as (
        select curve.*
        from fact_smile_curve as curve
        where
            curve.dataset = dataset
            and curve.year = year
            and curve.country = country
            and curve.industry = industry
            and curve.share >= threshold
            and not (foreign_only and curve.partner = curve.country)
    ),

    segments as (
        select
            distance as near,
            fit,
            fit_high - fit as margin,
            lead(distance, 1, distance) over outwards as far,
            lead(fit, 1, fit) over outwards as far_fit,
            lead(fit_high - fit, 1, fit_high - fit) over outwards as far_margin
        from smile_fit(dataset, year, country, industry, foreign_only := foreign_only)
        window outwards as (order by distance)
    ),

    placed as (
        select
            shown.*,
            coalesce((shown.distance - segments.near) / nullif(segments.far - segments.near, 0), 0) as along,
            segments.fit + along * (segments.far_fit - segments.fit) as fit,
            segments.margin + along * (segments.far_margin - segments.margin) as margin
        from shown
        left join segments
            on shown.distance >= segments.near and (shown.distance < segments.far or shown.distance = segments.near)
    )

    select
        * exclude (along, margin),
        fit - margin as fit_low,
        fit + margin as fit_high
    from placed
    order by distance desc, partner asc, partner_industry asc
);
