from . import account_move_send_batch_wizard
from . import invoice_run_wizard
from . import invoice_run_preview
from . import invoice_run_preview_line
from . import sale_subscription_change_wizard
from . import sale_subscription_change_wizard_line
from . import sale_subscription_end_wizard
