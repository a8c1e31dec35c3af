from . import sale_subscription_category
from . import sale_subscription_template
from . import sale_subscription
from . import sale_subscription_line
from . import sale_subscription_calendar
from . import sale_subscription_billing
from . import sale_order
from . import sale_order_line
