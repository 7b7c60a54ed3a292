-- One row per dataset, year, exporting industry and importer: the 16 terms of fact_wwz as columns, named and ordered
-- as decompr gives them.
--
-- country: The exporting country.
-- industry: The exporting industry.
-- partner: The country that imports directly.
-- DVA_FIN: Domestic value added in final exports, in millions.
-- DVA_INT: Domestic value added absorbed by the importer, in millions.
-- DVA_INTrexI1: Domestic value added re-exported as inputs, used there, in millions.
-- DVA_INTrexF: Domestic value added re-exported in final products, in millions.
-- DVA_INTrexI2: Domestic value added re-exported as inputs, exported again, in millions.
-- RDV_INT: Domestic value added returning in inputs, in millions.
-- RDV_FIN: Domestic value added returning from the importer, in millions.
-- RDV_FIN2: Domestic value added returning from third countries, in millions.
-- OVA_FIN: Third countries' value added in final exports, in millions.
-- MVA_FIN: Importer's value added in final exports, in millions.
-- OVA_INT: Third countries' value added in inputs, in millions.
-- MVA_INT: Importer's value added in inputs, in millions.
-- DDC_FIN: Domestic double counting through final exports, in millions.
-- DDC_INT: Domestic double counting through input exports, in millions.
-- ODC: Third countries' double counting, in millions.
-- MDC: Importer's double counting, in millions.
-- texp: Gross exports: the sum of the 16 terms.
-- texpint: Gross exports of inputs.
-- texpfd: Gross exports of final products.
-- noqa: disable=CP02
select
    dataset,
    year,
    country,
    industry,
    partner,
    coalesce(sum(value) filter (term = 'DVA_FIN'), 0) as DVA_FIN,
    coalesce(sum(value) filter (term = 'DVA_INT'), 0) as DVA_INT,
    coalesce(sum(value) filter (term = 'DVA_INTrexI1'), 0) as DVA_INTrexI1,
    coalesce(sum(value) filter (term = 'DVA_INTrexF'), 0) as DVA_INTrexF,
    coalesce(sum(value) filter (term = 'DVA_INTrexI2'), 0) as DVA_INTrexI2,
    coalesce(sum(value) filter (term = 'RDV_INT'), 0) as RDV_INT,
    coalesce(sum(value) filter (term = 'RDV_FIN'), 0) as RDV_FIN,
    coalesce(sum(value) filter (term = 'RDV_FIN2'), 0) as RDV_FIN2,
    coalesce(sum(value) filter (term = 'OVA_FIN'), 0) as OVA_FIN,
    coalesce(sum(value) filter (term = 'MVA_FIN'), 0) as MVA_FIN,
    coalesce(sum(value) filter (term = 'OVA_INT'), 0) as OVA_INT,
    coalesce(sum(value) filter (term = 'MVA_INT'), 0) as MVA_INT,
    coalesce(sum(value) filter (term = 'DDC_FIN'), 0) as DDC_FIN,
    coalesce(sum(value) filter (term = 'DDC_INT'), 0) as DDC_INT,
    coalesce(sum(value) filter (term = 'ODC'), 0) as ODC,
    coalesce(sum(value) filter (term = 'MDC'), 0) as MDC,
    sum(value) as texp,
    coalesce(sum(value) filter (term not in ('DVA_FIN', 'OVA_FIN', 'MVA_FIN')), 0) as texpint,
    coalesce(sum(value) filter (term in ('DVA_FIN', 'OVA_FIN', 'MVA_FIN')), 0) as texpfd
from fact_wwz
group by all
