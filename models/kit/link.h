// Link and DirectLink.
#pragma once

#include "lcdvp/bus/link.h"
