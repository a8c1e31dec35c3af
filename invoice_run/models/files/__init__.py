from . import file_reader
from . import file_options_mixin
from . import base_import_import
from . import contract_import
from . import contract_import_item
from . import contract_import_reader
