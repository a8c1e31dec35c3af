from . import sale_subscription_change
from . import sale_subscription_difference
from . import sale_subscription_settlement
from . import sale_subscription_ending
from . import sale_subscription_renewal
from . import sale_subscription_price_rise
from . import sale_subscription_price_rise_item
from . import sale_subscription_comeback
