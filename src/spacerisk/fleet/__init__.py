"""Fleets of like satellites: replenishment as a renewal process, the service that it keeps, and collisions within.

Every method works on expected values, so its cost does not depend on the number of satellites.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
