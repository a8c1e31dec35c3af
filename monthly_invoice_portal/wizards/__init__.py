from . import direct_debit_mandate_ask
