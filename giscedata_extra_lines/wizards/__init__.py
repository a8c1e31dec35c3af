from . import account_move_reversal
from . import extra_line_add
from . import extra_line_rebill
from . import base_import
