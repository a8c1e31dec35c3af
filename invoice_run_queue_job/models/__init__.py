from . import chunked_job
from . import invoice_run_sending
