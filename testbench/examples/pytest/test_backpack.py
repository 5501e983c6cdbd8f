"""A driver for an I2C backpack under test. The fixture `lcd` fails a test that breaks a rule of the datasheet.

    PYTHONPATH=$(pkg-config --variable=pythondir lcdvp) python3 -m pytest
"""

import pytest


class Driver:
    """It is given its bus and its delay, so it runs on a board and here alike."""

    def __init__(self, write, sleep):
        self.write = write
        self.sleep = sleep
        sleep(0.05)
        for nibble in (3, 3, 3, 2):
            self.nibble(0, nibble)
            sleep(0.005)
        self.send(0, [0x28, 0x0C, 0x01])
        sleep(0.003)

    def nibble(self, rs, value):
        self.write(0x27, [value << 4 | 8 | e | rs for e in (0, 4, 0)])

    def send(self, rs, values):
        for value in values:
            self.nibble(rs, value >> 4)
            self.nibble(rs, value & 15)


@pytest.mark.lcdvp(panel="20x4", i2c=0x27)
def test_the_third_row_is_at_0x14(lcd):
    driver = Driver(lcd.i2c_write, lcd.wait)
    driver.send(0, [0x80 | 0x14])
    driver.send(1, b"Hello")
    assert lcd.text[2].rstrip() == "Hello"
