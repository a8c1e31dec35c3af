from . import billing_indicator
from . import mail_activity
