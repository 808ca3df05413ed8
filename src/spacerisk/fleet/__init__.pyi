from .encounters import kessler_pair_rate_per_s as kessler_pair_rate_per_s
from .encounters import time_share_below as time_share_below
from .renewal import SlotHistory as SlotHistory
from .renewal import replenished_slot as replenished_slot
from .service import service_availability as service_availability
