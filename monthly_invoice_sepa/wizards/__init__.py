from . import direct_debit_recall
from . import payment_return_import
from . import direct_debit_account_change
from . import direct_debit_setup
