from . import account_statement_import
from . import direct_debit_match_wizard
from . import payment_return_import
