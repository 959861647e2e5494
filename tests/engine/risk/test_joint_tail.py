"""Which estimator answers."""

import cotail


def test_ke_on_the_default_curve_is_the_papers_estimate(fires):
    default, paper = (cotail.fit_joint_tail(fires, margins=m).curve() for m in ("auto", "gpd"))
    assert default.probability(100, ke=1e5).estimate == paper.probability(100, ke=1e5).estimate
    assert default.probability(100).estimate != paper.probability(100).estimate
