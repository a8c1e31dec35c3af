<?xml version="1.0" encoding="utf-8"?>
<templates>
    <t t-name="invoice_run.JobProgress">
        <div class="alert alert-info mb-2" role="status">
            <div class="d-flex align-items-baseline gap-2 mb-2">
                <span class="flex-grow-1">
                    Working in the background; you can leave this page.
                    Still to do: <b t-out="props.record.data.queued_count"/>
                </span>
                <span t-if="props.record.data.is_stopping">Stopping…</span>
                <button t-else="" class="btn btn-secondary btn-sm" t-on-click="stop">Stop</button>
            </div>
            <div class="progress">
                <div class="progress-bar" role="progressbar" t-attf-style="width: {{ props.record.data.progress }}%"/>
            </div>
        </div>
    </t>
</templates>
