"""Fits that quotes share."""

from cotail.memo import remembered
from cotail.rating.blend.blended import BlendedRating
from cotail.rating.blend.views import Views
from cotail.rating.experience import Experience
from cotail.rating.experience_rating import ExperienceRating
from cotail.submission.submission import Submission

Size = float | str | None  # of negative binomial counts, "fit", or None for Poisson


class Fits:
    """Remembers the last few ratings and their blends."""

    def of(self, submission: Submission, size: Size) -> BlendedRating:
        if submission.views.profile is None:
            submission.record.check_long_enough()
        return self._blended(self._rating(submission.record.experience, size), submission.views)

    def forget(self) -> None:
        vars(self).clear()

    @remembered(16)
    def _rating(self, experience: Experience, size: Size) -> ExperienceRating:
        return ExperienceRating(experience, size)

    @remembered(16)
    def _blended(self, rating: ExperienceRating, views: Views) -> BlendedRating:
        return BlendedRating(rating, views)
