"""What is known from outside the listing."""

from dataclasses import dataclass

from cotail.rating.blend.alpha_view import AlphaView
from cotail.rating.blend.errors import USUAL_SD
from cotail.rating.blend.layer_views import LayerView
from cotail.rating.blend.market import Market
from cotail.rating.exposure.profile import Profile


@dataclass(frozen=True)
class Views:
    """``alphas`` has an entry for each line. With ``profile_sets_limits``, the profile's policy
    limits replace the listing's."""

    profile: Profile | None = None
    profile_sd: float = USUAL_SD
    profile_sets_limits: bool = False
    of_layers: tuple[LayerView, ...] = ()
    alphas: tuple[AlphaView | None, ...] = ()
    market: Market | None = None

    def __bool__(self) -> bool:
        return bool(self.profile or self.of_layers or any(self.alphas) or self.market)
