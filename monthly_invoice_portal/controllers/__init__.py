from . import mandate
from . import portal
