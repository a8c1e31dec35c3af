from . import models
from . import shortcuts
from . import wizards
