"""A 4-bit driver over each kind of access: driver.py WAY [hasty]. A hasty one does not wait for Clear Display."""

import sys
import time

RS, E, DATA = 25, 24, (23, 17, 18, 22)
ADDRESS = 0x27


def through_backpack(send):
    def nibble(rs, value):
        for e in (0, 4, 0):
            send(value << 4 | 8 | e | rs)
    return nibble


def through_pins(put):
    def nibble(rs, value):
        put(RS, rs)
        for bit, line in enumerate(DATA):
            put(line, value >> bit & 1)
        put(E, 1)
        put(E, 0)
    return nibble


def by_smbus2():
    import smbus2
    bus = smbus2.SMBus(1)
    return through_backpack(lambda byte: bus.write_byte(ADDRESS, byte))


def by_file():
    import fcntl
    bus = open("/dev/i2c-7", "r+b", buffering=0)
    fcntl.ioctl(bus, 0x0703, ADDRESS)
    return through_backpack(lambda byte: bus.write(bytes([byte])))


def by_machine_i2c():
    import machine
    bus = machine.I2C(0, scl=machine.Pin(1), sda=machine.Pin(0), freq=400000)
    assert bus.scan() == [ADDRESS]
    return through_backpack(lambda byte: bus.writeto(ADDRESS, bytearray([byte])))


def by_gpiod():
    """Each line is requested by itself, through whichever version of libgpiod is installed."""
    lines = {}
    for number in (RS, E, *DATA):
        lines[number] = Line(number, "lcd", output=True)

    return through_pins(lambda number, level: lines[number].set(level))


def by_rpi_gpio():
    import atexit
    from RPi import GPIO
    GPIO.setmode(GPIO.BCM)
    GPIO.setup([RS, E, *DATA], GPIO.OUT)
    atexit.register(GPIO.cleanup)
    return through_pins(GPIO.output)


def by_machine_pin():
    from machine import Pin
    pins = {number: Pin(number, Pin.OUT) for number in (RS, E, *DATA)}
    return through_pins(lambda number, level: pins[number].value(level))


class Lcd:
    def __init__(self, way, hasty=False):
        self.nibble = globals()["by_" + way]()
        for value in (3, 3, 3, 2):
            self.nibble(0, value)
            time.sleep(0.005)
        for command in (0x28, 0x0C, 0x06, 0x01):
            self.send(0, command)
        if not hasty:
            time.sleep(0.003)

    def send(self, rs, byte):
        self.nibble(rs, byte >> 4)
        self.nibble(rs, byte & 15)
        time.sleep(0.00001)

    def show(self, text):
        self.send(0, 0x80)
        for byte in text.encode():
            self.send(1, byte)


class Line:
    """One line of gpiochip0, on libgpiod 1 or 2. `drive` and `bias` are names such as OPEN_DRAIN and PULL_UP."""

    def __init__(self, number, consumer, output=False, drive=None, bias=None, active_low=False):
        import gpiod
        self.chip = gpiod.Chip("/dev/gpiochip0")
        if hasattr(gpiod, "request_lines"):
            from gpiod.line import Bias, Direction, Drive, Value
            request = self.chip.request_lines({number: gpiod.LineSettings(
                direction=Direction.OUTPUT if output else Direction.INPUT, drive=Drive[drive or "PUSH_PULL"],
                bias=Bias[bias or "AS_IS"], active_low=active_low)}, consumer)
            self.set = lambda level: request.set_value(number, Value(int(bool(level))))
            self.get = lambda: request.get_value(number).value
            self.consumer = lambda: self.chip.get_line_info(number).consumer
            self.release = request.release
        else:
            names = (drive, bias and "BIAS_" + bias, active_low and "ACTIVE_LOW")
            line = self.chip.get_line(number)
            line.request(consumer, gpiod.LINE_REQ_DIR_OUT if output else gpiod.LINE_REQ_DIR_IN,
                         sum(getattr(gpiod, "LINE_REQ_FLAG_" + name) for name in names if name))
            self.set, self.get = line.set_value, line.get_value
            self.consumer, self.release = line.consumer, line.release


if __name__ == "__main__":
    Lcd(sys.argv[1], "hasty" in sys.argv).show("Hello")
