{
    "name": "Invoice Runs on Many Workers",
    "summary": "Share the chunks of invoice runs and payment batches among queue_job's workers",
    "version": "19.0.1.0.0",
    "category": "Accounting/Accounting",
    "author": "Monthly Invoice contributors",
    "license": "AGPL-3",
    "depends": ["invoice_run", "queue_job"],
    "data": ["data/queue_job_channel.xml"],
}
