<?xml version="1.0" encoding="utf-8"?>
<templates>
    <t t-name="invoice_run.JobProgress">
        <div class="alert alert-info mb-2" role="status">
            <p class="mb-2">
                Working in the background; you can leave this page.
                Still to do: <b t-out="props.record.data.queued_count"/>
            </p>
            <div class="progress">
                <div class="progress-bar" role="progressbar" t-attf-style="width: {{ props.record.data.progress }}%"/>
            </div>
        </div>
    </t>
</templates>
