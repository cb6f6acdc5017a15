"""Whether the relation that the combined test found holds y, or only some of x."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.analysis import part_of_y as engine
from cointegrate.engine.analysis.verdict import Grounds, may_be_tied
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample
from cointegrate.service.operations.analyze.evidence import given_x_test, second_look
from cointegrate.service.operations.analyze.schema import PartOfY
from cointegrate.service.operations.analyze.terms import Setting
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.test.judgement import run_and_judge


def _only_x(sample: Sample) -> Sample:
    return sample.with_levels(sample.x)


def with_part_of_y(setting: Setting, grounds: Grounds) -> Grounds:
    """Each test is run only if the verdict turns on it."""
    request, sample = setting.request, setting.prepared.sample
    if sample.k < 2 or request.beta or not grounds.combined[0] <= request.significance:
        return grounds
    test, among_x = second_look(request, sample.shape), 0.0
    try:
        if not setting.derived:
            among_x = run_and_judge(_only_x(sample), test, request.significance).p_value
            if not may_be_tied(np.array(among_x), request.significance):
                return grounds
        exclusion = engine.exclusion_p_values(sample, test, int(grounds.plain_relations()[0]))[0]
        given_x = engine.p_value_given_x(sample, given_x_test(request, sample.shape))
    except InputError:
        return grounds
    return replace(grounds, among_x=among_x, given_x=given_x, exclusion=exclusion)


def described(grounds: Grounds) -> PartOfY | None:
    if np.isnan(grounds.given_x):
        return None
    return PartOfY(
        among_x_p_value=float(grounds.among_x),
        p_value=float(grounds.given_x),
        exclusion_p_value=finite(float(grounds.exclusion)),
        reject=not grounds.leaves_out_y()[0],
    )


def related_x(setting: Setting, grounds: Grounds) -> list[str]:
    """The x that are related without y: those with a clear part, or all of them if that leaves fewer than two."""
    request, sample = setting.request, setting.prepared.sample
    if setting.derived or not (grounds.leaves_out_y()[0] and grounds.among_x <= request.significance):
        return []
    rank = min(int(grounds.plain_relations()[0]), sample.k - 1)
    p_values = engine.exclusion_p_values(_only_x(sample), second_look(request, sample.shape), rank)
    clear = sample.x.where(p_values <= request.significance).names
    return list(clear if len(clear) > 1 else sample.x.names)
