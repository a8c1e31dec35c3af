from . import usage_detail
