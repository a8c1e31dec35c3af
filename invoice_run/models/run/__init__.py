from . import invoice_claim
from . import invoice_run
from . import invoice_run_item
from . import invoice_run_scope
from . import account_move
from . import account_move_send
