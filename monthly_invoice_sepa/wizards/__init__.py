from . import direct_debit_recall
from . import payment_return_import
from . import direct_debit_account_change
from . import direct_debit_setup
from . import base_partner_merge_automatic_wizard
