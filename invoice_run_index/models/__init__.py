from . import price_index
from . import price_index_value
from . import sale_subscription
from . import sale_subscription_line
