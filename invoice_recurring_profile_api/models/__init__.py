from . import invoice_recurring_profile
from . import invoice_recurring_profile_item
from . import profile_api_rate
from . import profile_api_reader
from . import profile_api_receipt
from . import profile_api_writer
