from . import account_move_reversal
from . import base_import_import
from . import giscedata_extra_line_add
from . import giscedata_extra_line_offer
from . import giscedata_extra_line_rebill
from . import sale_subscription_end_wizard
