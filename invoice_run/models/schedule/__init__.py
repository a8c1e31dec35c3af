from . import invoice_run_filter
from . import invoice_schedule
from . import invoice_schedule_concept
from . import invoice_schedule_execution
from . import invoice_schedule_parameters
from . import invoice_schedule_forecast
from . import invoice_schedule_runner
