from . import direct_debit_mandate_approval
from . import direct_debit_mandate_request
from . import res_company
from . import res_config_settings
from . import sale_subscription
from . import sale_subscription_template
