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
    import gpiod
    chip = gpiod.Chip("gpiochip0")
    lines = {number: chip.get_line(number) for number in (RS, E, *DATA)}
    for line in lines.values():
        line.request("lcd", gpiod.LINE_REQ_DIR_OUT)
    return through_pins(lambda number, level, chip=chip: lines[number].set_value(level))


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


if __name__ == "__main__":
    Lcd(sys.argv[1], "hasty" in sys.argv).show("Hello")
