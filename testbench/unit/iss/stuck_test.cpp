// Which ends of a run are stuck, and which only wait.
#include "iss/rig.h"

namespace lcdvp::test {
namespace {

struct Ending {
  const char* name;
  const char* mcu;
  const char* body;
  const char* says;  ///< Null if it is not stuck.
  const char* handler = "";
};

class EachEnding : public testing::TestWithParam<Ending> {};

TEST_P(EachEnding, IsStuckOnlyIfNothingCanEndIt) {
  const Ending& ending = GetParam();
  const std::string head = ending.mcu[0] == 'a'
                               ? "#include <avr/interrupt.h>\n#include <avr/sleep.h>\n#include <avr/wdt.h>\nvolatile "
                                 "char v;\nEMPTY_INTERRUPT(TIMER2_OVF_vect);\nISR(TIMER0_OVF_vect) {"
                               : "volatile int v;\nvoid systick_handler(void) {";
  Rig rig(ending.mcu, head + ending.handler + ";}\nint main(void) {" + ending.body + "\n;\nfor (;;); }");
  for (Time end{}; end < 200ms; end += 10ms) ASSERT_EQ(rig.run_until(end), "");
  rig.api.conclude(rig.iss);
  if (ending.says == nullptr) {
    EXPECT_THAT(rig.notes[LCDVP_MCU_STUCK], testing::IsEmpty());
  } else {
    EXPECT_THAT(rig.notes[LCDVP_MCU_STUCK], testing::ElementsAre(testing::HasSubstr(ending.says)));
  }
}

constexpr const char* kAvr = "atmega328p";
constexpr const char* kStm32 = "stm32f103";
constexpr const char* kTick = "TCCR0B = 3; TIMSK0 = 1; sei()";
constexpr const char* kSysTick = "REGISTER(0xE000E014) = 7999; REGISTER(0xE000E010) = 7";

INSTANTIATE_TEST_SUITE_P(
    , EachEnding,
    testing::Values(
        Ending{"idle", kAvr, "", nullptr}, Ending{"main_returns", kAvr, "return 0", nullptr},
        Ending{"key", kAvr, "PORTD = 4; while (PIND & 4)", nullptr}, Ending{"variable", kAvr, "while (!v)", nullptr},
        Ending{"uart_input", kAvr, "UCSR0B = 0x10; while (!(UCSR0A & 0x80))", nullptr},
        Ending{"slow_timer", kAvr, "TCCR1B = 5; while (!(TIFR1 & 1))", nullptr},
        Ending{"capture", kAvr, "TCCR1B = 5; while (!(TIFR1 & 0x20))", nullptr},
        Ending{"adc_started_by_a_handler", kAvr,
               "TCCR0B = 5; TIMSK0 = 1; sei(); for (;;) { while (!(ADCSRA & 0x10)); ADCSRA = 0x97; }", nullptr,
               "ADCSRA = 0xC7"},
        Ending{"adc_started_by_a_later_tick", kAvr, "TCCR0B = 5; TIMSK0 = 1; sei(); while (!(ADCSRA & 0x10))", nullptr,
               "if (++v == 99) ADCSRA = 0xC7"},
        Ending{"adc_started_through_a_pointer", kAvr, "TCCR0B = 5; TIMSK0 = 1; sei(); while (!(ADCSRA & 0x10))",
               nullptr, "volatile char* to = (char*)&ADCSRA; __asm__(\"\" : \"+z\"(to)); if (++v == 99) *to = 0xC7"},
        Ending{"spi_off_with_the_watchdog_fed", kAvr, "wdt_enable(WDTO_1S); while (!(SPSR & 0x80)) wdt_reset()",
               "the SPI"},
        Ending{"interrupts_off", kAvr, "TCCR0B = 3; TIMSK0 = 1; while (!v)", "interrupts off", "v = 1"},
        Ending{"halted_on_purpose", kAvr, "TCCR0B = 3; TIMSK0 = 1; for (;;) wdt_reset()", nullptr},
        Ending{"receiver_off", kAvr, "UCSR0B = 0x08; while (!(UCSR0A & 0x80))", "USART0"},
        Ending{"spi_off", kAvr, "TCCR2B = 3; TIMSK2 = 1; sei(); SPDR = 1; while (!(SPSR & 0x80))", "the SPI"},
        Ending{"timer_stopped", kAvr, "while (!(TIFR1 & 1))", "Timer1"},
        Ending{"no_overflow_in_ctc", kAvr, "OCR1A = 9; TCCR1B = 9; while (!(TIFR1 & 1))", "Timer1"},
        Ending{"twi_after_stop", kAvr, "TWCR = 0x94; while (!(TWCR & 0x80))", "the TWI"},
        Ending{"handler_waits_for_a_variable", kAvr, kTick, "vector 16 does not return", "while (!v)"},
        Ending{"handler_blinks", kAvr, kTick, "does not return",
               "for (;;) { PINB = 1; __builtin_avr_delay_cycles(900000); }"},
        Ending{"handler_is_slow", kAvr, kTick, nullptr, "__builtin_avr_delay_cycles(16000000)"},
        Ending{"handler_waits_for_a_key", kAvr, kTick, nullptr, "while (!(PIND & 4))"},
        Ending{"handler_sends", kAvr, kTick, nullptr,
               "UBRR0 = 4000; UCSR0B = 8; for (int i = 0; i < 99; ++i) { while (!(UCSR0A & 0x20)); UDR0 = i; }"},
        Ending{"sleep_with_a_stopped_tick", kAvr, "TCCR0B = 3; TIMSK0 = 1; sei(); SMCR = 5; sleep_cpu()", "power-down"},
        Ending{"sleep_with_interrupts_off", kAvr, "PORTD = 4; EIMSK = 1; SMCR = 1; sleep_cpu()", "interrupts off"},
        Ending{"sleep_until_a_key", kAvr, "PCMSK2 = 4; PCICR = 4; sei(); SMCR = 5; sleep_cpu()", nullptr},
        Ending{"sleep_until_the_watchdog", kAvr, "wdt_enable(WDTO_2S); SMCR = 5; sleep_cpu()", nullptr},
        Ending{"stm32_idle", kStm32, kSysTick, nullptr},
        Ending{"stm32_key", kStm32, "RCC_APB2ENR |= 4; while (!(REGISTER(0x40010808) & 1))", nullptr},
        Ending{"stm32_clock_off", kStm32, "while (!(USART1_SR & 0x80))", "clock is off"},
        Ending{"stm32_sdio", kStm32, "while (!(REGISTER(0x40018034) & 1))", "not modelled"},
        Ending{"stm32_handler_waits", kStm32, kSysTick, "exception 15 does not return", "while (!v)"},
        Ending{"stm32_handler_is_slow", kStm32, kSysTick, nullptr, "for (int i = 0; i < 9000000; ++i) v = 0"},
        Ending{"stm32_sleep", kStm32, "__asm__(\"wfi\")", "asleep"},
        Ending{"stm32_sleep_with_a_tick", kStm32,
               "REGISTER(0xE000E014) = 7999; REGISTER(0xE000E010) = 7; for (;;) __asm__(\"wfi\")", nullptr}),
    [](const auto& test) { return test.param.name; });

}  // namespace

}  // namespace lcdvp::test
