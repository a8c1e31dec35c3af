from . import billing_indicator
from . import mail_activity
from . import billing_overview
from . import sale_subscription_revenue
