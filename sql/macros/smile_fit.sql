-- One row per point of the line through one chain's smile curve, with its 95% band. The line is fitted to all the
-- stored participants, or with foreign_only to those outside the exporting country.
--
-- noqa: disable=RF03
create macro smile_fit(dataset, year, country, industry, foreign_only := false) as table (
    select
        fits.distance,
        fits.fit,
        fits.fit_low,
        fits.fit_high
    from fact_smile_fit as fits
    where
        fits.dataset = dataset
        and fits.year = year
        and fits.country = country
        and fits.industry = industry
        and fits.participants = case when foreign_only then 'foreign' else 'all' end
    order by fits.distance desc
);
