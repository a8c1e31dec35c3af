from . import chunked_job
