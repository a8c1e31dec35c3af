from . import direct_debit_recall
from . import payment_return_import
