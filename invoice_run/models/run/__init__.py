from . import invoice_claim
from . import invoice_run
from . import send_state_mixin
from . import invoice_run_item
from . import invoice_run_scope
from . import invoice_run_sending
from . import account_move
from . import account_move_send
