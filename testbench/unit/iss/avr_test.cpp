#include <fmt/format.h>

#include <random>

#include "iss/rig.h"
#include "support/text.h"

namespace lcdvp::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr unsigned kPortB = 1;
constexpr Time kCycle{62'500};

class EachAvr : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(, EachAvr, testing::Values("atmega16", "atmega328p", "atmega32u4", "atmega2560"),
                         [](const auto& test) { return test.param; });

TEST_P(EachAvr, APinMovesAtTheEndOfItsInstruction) {
  Rig rig(GetParam(), R"(int main(void) {
    DDRB = 1;
    asm volatile("sbi %0, 0 \n out %0, r1 \n out %0, %1 \n nop \n cbi %0, 0" :: "I"(_SFR_IO_ADDR(PORTB)), "r"((char)1));
  })");
  EXPECT_EQ(rig.run_until(1ms), "");
  EXPECT_THAT(rig.values(kPortB), ElementsAre(1, 0, 1, 0));
  EXPECT_EQ(rig.interval(3), kCycle);
  EXPECT_EQ(rig.interval(2), kCycle);
  EXPECT_EQ(rig.interval(1), 3 * kCycle);
}

TEST_P(EachAvr, TheUartEchoesAtItsBaudRate) {
  Rig rig(GetParam(), R"(
    #if defined UDR
    #define U(a, b) a##b
    #elif defined UDR0
    #define U(a, b) a##0##b
    #else
    #define U(a, b) a##1##b
    #endif
    static void put(char c) { while (!(U(UCSR, A) & 0x20)); U(UDR, ) = c; }
    int main(void) {
      U(UCSR, B) = 0;
      U(UBRR, H) = 1;
      U(UBRR, L) = 160;
      U(UCSR, B) = 0x18;
    #ifdef URSEL
      UCSRC = 0x86;
    #endif
      put('1'); put('2'); put('3');
      for (;;) if (U(UCSR, A) & 0x80) put(U(UDR, ));
    })");
  rig.send("l abc\r");
  rig.run_until(100ms);
  ASSERT_EQ(rig.uart, "123l abc\r");
  // Ten bits of 16 * (416 + 1) cycles: 2400 baud.
  EXPECT_NEAR(microseconds(rig.uart_times[2] - rig.uart_times[1]), 4170, 2);
}

constexpr const char* kTwiProgram = R"(
  static void step(char control) { TWCR = 0x84 | control; while (!(TWCR & 0x80)); PORTB = TWSR & 0xF8; }
  int main(void) {
    TWBR = 72;
    step(0x20); TWDR = 0x4E; step(0); TWDR = 0x55; step(0);
    step(0x20); TWDR = 0x4F; step(0); step(0x40); step(0);
    TWCR = 0x94;
    while (TWCR & 0x10);
    PORTB = TWSR & 0xF8;
  })";

TEST_P(EachAvr, TheTwiGivesTheMastersStatusCodesAt100Kilohertz) {
  Rig rig(GetParam(), kTwiProgram);
  rig.answer = [](std::uint32_t, std::uint32_t) { return 0; };  // A slave that acknowledges all, and sends zeros.
  rig.run_until(2ms);
  EXPECT_THAT(rig.values(kPortB), ElementsAre(0x08, 0x18, 0x28, 0x10, 0x40, 0x50, 0x58, 0xF8));
  ASSERT_GE(rig.samples.size(), 3U);
  EXPECT_EQ(rig.samples[2] - rig.samples[1], 10us);  // 16 + 2 * 72 cycles.
}

TEST(Avr, TheTwiTellsWhenNobodyAcknowledges) {
  Rig rig("atmega328p", kTwiProgram);
  rig.answer = [](std::uint32_t mask, std::uint32_t) { return mask; };
  rig.run_until(2ms);
  EXPECT_THAT(rig.values(kPortB), ElementsAre(0x08, 0x20, 0x30, 0x10, 0x48, 0x50, 0x58, 0xF8));
}

TEST(Avr, APinIsSampledHalfACycleBeforeItIsRead) {
  Rig rig("atmega328p", R"(int main(void) {
    char seen;
    asm volatile("sbi %1, 0 \n nop \n nop \n in %0, %2" : "=r"(seen) : "I"(_SFR_IO_ADDR(DDRB)), "I"(_SFR_IO_ADDR(PIND)));
    PORTB = seen;
  })");
  rig.answer = [](std::uint32_t, std::uint32_t) { return 0xA5; };
  rig.run_until(1ms);
  EXPECT_THAT(rig.samples, ElementsAre(rig.edges.at(0).at() + 3 * kCycle / 2));
  EXPECT_THAT(rig.values(kPortB), ElementsAre(0xA5));
}

TEST(Avr, AButtonWakesItByALevelInterruptAndTheAdcReadsAVoltage) {
  Rig rig("atmega328p", R"(#include <avr/interrupt.h>
    ISR(INT0_vect) { EIMSK = 0; ADMUX = 0x63; ADCSRA = 0xC7; while (ADCSRA & 0x40); PORTB = ADCH; }
    int main(void) { PORTD = 4; EIMSK = 1; SMCR = 1; sei(); for (;;) asm("sleep"); })");
  rig.api.set_analog(rig.iss, 3, 1260);
  rig.run_until(5ms);
  EXPECT_THAT(rig.values(kPortB), ElementsAre());
  rig.api.set_input(rig.iss, 3, 2, 0);
  rig.run_until(10ms);
  EXPECT_THAT(rig.values(kPortB), ElementsAre(64));  // 1.26 V of 5 V, in eight bits.
}

TEST_P(EachAvr, TheAdcsFlagIsClearedByAOneAndItCanRunFree) {
  Rig rig(GetParam(), R"(
    static void show(void) { while (!(ADCSRA & 1 << ADIF)); PORTB = ADCH; ADCSRA |= 1 << ADIF; }
    int main(void) {
      for (char channel = 0; channel < 2; ++channel) { ADMUX = 0x60 | channel; ADCSRA = 0xC7; show(); }
      ADCSRA = 0xE7;
      for (;;) show();
    })");
  rig.api.set_analog(rig.iss, 0, 1260);
  rig.api.set_analog(rig.iss, 1, 2510);
  rig.run_until(2ms);
  EXPECT_NEAR(microseconds(rig.interval()), 104, 2);  // 13 periods of 125 kHz.
  rig.api.set_analog(rig.iss, 1, 3760);
  rig.run_until(3ms);
  EXPECT_THAT(rig.values(kPortB), ElementsAre(64, 128, 192));
}

constexpr const char* kTimerNames = R"(
  #ifndef TIFR0
  #define TIFR0 TIFR
  #define TIFR1 TIFR
  #define TCCR0B TCCR0
  #define EIFR GIFR
  #endif
)";

TEST_P(EachAvr, ATimerKeepsItsCountAsItStartsAndStops) {
  Rig rig(GetParam(), kTimerNames + std::string(R"(int main(void) {
    TCNT0 = 256 - 10; PORTB = 1; TCCR0B = 3; while (!(TIFR0 & 1 << TOV0)); PORTB = 2;
    TCNT1 = 65536 - 25; TCCR1B = 3; while (!(TIFR1 & 1 << TOV1)); PORTB = 3;
    TCCR0B = 0; __builtin_avr_delay_cycles(1000); PORTB = TCNT0;
  })"));
  rig.run_until(1ms);
  ASSERT_THAT(rig.values(kPortB), ElementsAre(1, 2, 3, 25));
  EXPECT_NEAR(microseconds(rig.interval(3)), 40, 1);  // A tick is 4 us.
  EXPECT_NEAR(microseconds(rig.interval(2)), 100, 1);
}

TEST_P(EachAvr, AOneClearsItsOwnInterruptFlagAndNoOther) {
  Rig rig(GetParam(), kTimerNames + std::string(R"(int main(void) {
    OCR1A = 100; TCCR1B = 1; while (!(TIFR1 & 1 << TOV1));
    TCCR1B = 0; TIFR1 = 1 << TOV1; EIFR = 0xFF;
    PORTB = 0x80 | (TIFR1 >> OCF1A & 1) | (TIFR1 >> TOV1 & 1) << 1 | (EIFR != 0) << 2;
  })"));
  rig.run_until(5ms);
  EXPECT_THAT(rig.values(kPortB), ElementsAre(0x81));
}

TEST(Avr, ItsOwnOutputAndAButtonRaisePinChangeInterrupts) {
  Rig rig("atmega328p", R"(#include <avr/interrupt.h>
    ISR(PCINT2_vect) { PORTB = PIND | 0x80; }
    int main(void) { PORTD = 2; DDRD = 1; PCMSK2 = 3; PCICR = 4; sei(); PIND = 1; for (;;); })");
  rig.run_until(1ms);
  rig.api.set_input(rig.iss, 3, 1, 0);
  rig.run_until(2ms);
  rig.api.set_input(rig.iss, 3, 1, -1);
  rig.run_until(3ms);
  EXPECT_THAT(rig.values(kPortB), ElementsAre(0x83, 0x81, 0x83));
}

TEST(Avr, TheWatchdogAndThePinResetItAndSayWhich) {
  Rig rig("atmega328p", R"(#include <avr/wdt.h>
    int main(void) { char cause = MCUSR; MCUSR = 0; wdt_disable(); PORTB = cause; if (cause & 1) wdt_enable(WDTO_15MS); })");
  rig.run_until(50ms);
  rig.api.reset(rig.iss);
  rig.run_until(60ms);
  EXPECT_THAT(rig.values(kPortB), ElementsAre(1 << 0, 1 << 3, 1 << 1));  // PORF, WDRF, EXTRF
  ASSERT_EQ(rig.resets.size(), 2U);
  EXPECT_NEAR(microseconds(rig.resets[0]), 16000, 50);
}

TEST(Avr, TheWatchdogInterruptsAgainAndAgainUnlessItIsSetToResetToo) {
  const auto program = [](const std::string& mode) {
    return R"(#include <avr/interrupt.h>
      #include <avr/sleep.h>
      ISR(WDT_vect) { ++PORTB; }
      int main(void) {
        WDTCSR = 1 << WDCE | 1 << WDE; WDTCSR = )" +
           mode + R"(;
        set_sleep_mode(SLEEP_MODE_PWR_DOWN); sei();
        for (;;) sleep_mode();
      })";
  };
  Rig ticking("atmega328p", program("1 << WDIE"));
  ticking.run_until(50ms);
  EXPECT_THAT(ticking.values(kPortB), ElementsAre(1, 2, 3));
  EXPECT_NEAR(microseconds(ticking.interval()), 16000, 1);
  EXPECT_EQ(ticking.resets.size(), 0U);

  Rig guarded("atmega328p", program("1 << WDIE | 1 << WDE"));
  guarded.run_until(40ms);
  EXPECT_THAT(guarded.values(kPortB), ElementsAre(1));
  EXPECT_EQ(guarded.resets.size(), 1U);
}

TEST_P(EachAvr, ACrashIsToldWithItsCause) {
  const auto cause_of = [](const std::string& statement) {
    return Rig(GetParam(), "int main(void) { " + statement + "; }").run_until(100ms);
  };
  EXPECT_THAT(cause_of("*(volatile char*)0xF000 = 1"), HasSubstr("a write to 0xF000, outside RAM"));
  EXPECT_THAT(cause_of("PORTB = *(volatile char*)0xF000"), HasSubstr("a read from 0xF000, outside RAM"));
  EXPECT_THAT(cause_of("asm(\".word 0x0001\")"), HasSubstr("the opcode 0x0001 is no instruction"));
  EXPECT_THAT(cause_of("((void (*)(void))0x1000)()"), HasSubstr("erased flash"));
  EXPECT_THAT(cause_of("asm(\".word 0x95FD, 0xFFFF\")"), HasSubstr("left the flash"));
}

TEST_P(EachAvr, RandomBytesInFlashRunAlikeOnBothPathsAndDoNoHarm) {
  std::mt19937 random(1);
  int crashes = 0;
  for (int round = 0; round < 300; ++round) {
    std::string bytes(8192, 0);
    for (char& byte : bytes) byte = static_cast<char>(random());
    Firmware firmware;
    firmware.add(0, bytes);
    lcdvp_iss_config config = Rig::config_for(GetParam());
    Rig fast(config, firmware);
    config.plain_stepping = 1;
    Rig plain(config, firmware);
    const std::string cause = plain.run_until(200us);
    ASSERT_EQ(fast.run_until(200us), cause) << round;
    ASSERT_EQ(fast.now.cycle, plain.now.cycle) << round;
    ASSERT_EQ(fast.now.origin, plain.now.origin) << round;
    crashes += cause.empty() ? 0 : 1;
  }
  EXPECT_GT(crashes, 0);
}

TEST(Avr, RandomWritesToTheRegistersOfEveryMcuDoNoHarm) {
  std::mt19937 random(4);
  const std::vector<std::string> names = mcu_names(find_simulators(LCDVP_ISS_FOLDER).at(0).load());
  EXPECT_GT(names.size(), 20U);
  testing::internal::CaptureStdout();
  std::string crashes;
  for (const std::string& name : names) {
    for (int round = 0; round < 20; ++round) {
      std::vector<unsigned> words;
      while (words.size() < 500) {
        const unsigned byte = random() % 4 == 0 ? 0 : random() % 256;
        const unsigned address = 0x20 + random() % (starts_with(name, "attiny") ? 0x3D : 0xE0);
        if (address >= 0x5D && address <= 0x5F) continue;  // SP and SREG: a crash would only end the round.
        // LDI r16, byte; STS address, r16; LDS r16, address
        words.insert(words.end(), {0xE000 | (byte >> 4) << 8 | (byte & 15), 0x9300, address, 0x9100, address});
      }
      words.push_back(0xCFFF);
      Firmware firmware;
      for (std::size_t i = 0; i < words.size(); ++i)
        firmware.add(2 * i, {static_cast<char>(words[i]), static_cast<char>(words[i] >> 8)});
      Rig rig(Rig::config_for(name.c_str()), firmware);
      crashes += rig.run_until(1ms);
    }
  }
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
  EXPECT_EQ(crashes, "");
}

/// Assembly in which a timer interrupt, and `dump` on request, show SREG and all registers on port B.
std::string program_around(const std::string& body) {
  return R"(
    #define IO(name) _SFR_IO_ADDR(name)
    .macro show_all
      sts 0x200, r0 $ in r0, IO(SREG) $ out IO(PORTB), r0 $ lds r0, 0x200
      .irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        out IO(PORTB), \n
      .endr
    .endm
    .global main, TIMER0_OVF_vect
    TIMER0_OVF_vect: show_all $ reti
    dump: show_all $ ret
    main: ldi r16, 1 $ sts TIMSK0, r16 $ ldi r16, 2 $ out IO(TCCR0B), r16 $ sei
  )" + body +
         "\nend: rjmp end\n";
}

void expect_same_as_plain_stepping(const char* mcu, const std::string& body, Time duration, std::size_t least_edges) {
  const Firmware firmware = load_firmware(Scratch().compile(mcu, program_around(body), "", "main.S"));
  lcdvp_iss_config config = Rig::config_for(mcu);
  Rig fast(config, firmware);
  config.plain_stepping = 1;
  Rig plain(config, firmware);
  for (Time end{}; end < duration; end += 77'777ns) {
    ASSERT_EQ(plain.run_until(end), "");
    ASSERT_EQ(fast.run_until(end), "");
    ASSERT_EQ(fast.now.cycle, plain.now.cycle);
    ASSERT_EQ(fast.now.origin, plain.now.origin);
  }
  ASSERT_GT(plain.edges.size(), least_edges);
  ASSERT_EQ(fast.edges.size(), plain.edges.size());
  for (std::size_t i = 0; i < plain.edges.size(); ++i) ASSERT_EQ(fast.edges[i], plain.edges[i]) << "edge " << i;
}

TEST(AvrFastPath, DelayLoopsLeaveTheRegistersFlagsAndEdgesOfPlainStepping) {
  const std::vector<std::string> turns{
      "dec r24",
      "subi r24, 1",
      "sbiw r24, 1",
      "subi r24, 1 $ sbci r25, 0",
      "subi r24, 1 $ sbci r25, 0 $ sbci r18, 0",
      "subi r24, 1 $ sbci r25, 0 $ sbci r18, 0 $ sbci r30, 0",
      // These only look like delay loops.
      "subi r24, 3",
      "subi r24, 1 $ sbci r24, 0",
      "dec r24 $ inc r2 $ tst r24",
  };
  std::string body;
  for (const std::string& turn : turns) {
    for (const int count : {1, 2, 3, 0x80, 0x81, 0x100, 0x101, 0x1234, 0x10000}) {
      body += fmt::format("ldi r24, lo8({0}) $ ldi r25, hi8({0}) $ ldi r18, hlo8({0}) $ clr r30\n", count);
      body += fmt::format("1: {} $ brne 1b $ call dump\n", turn);
    }
  }
  // Many short ones, so that an interrupt comes at each point of a turn, with other flags than at the start.
  body += ".rept 200 \n 1: dec r24 $ brne 1b \n .endr \n";
  expect_same_as_plain_stepping("atmega328p", body + "cli $ ldi r16, 0xFF $ out IO(DDRB), r16", 200ms, 5000);
}

TEST(AvrFastPath, ALongDelayTakesItsCyclesToTheLast) {
  Rig rig("atmega328p", "int main(void) { PORTB = 1; __builtin_avr_delay_cycles(4000000000UL); PORTB = 0; }");
  rig.run_until(251s);
  EXPECT_EQ(rig.interval(), 250s + kCycle);
}

TEST(AvrFastPath, RandomInstructionsLeaveTheRegistersFlagsAndEdgesOfPlainStepping) {
  // D and R are registers, H is one from r16, W one of the word registers, K a byte, Q a small number, B a bit.
  const std::vector<std::string> forms{
      "add D, R",
      "adc D, R",
      "sub D, R",
      "sbc D, R",
      "cp D, R",
      "cpc D, R",
      "and D, R",
      "or D, R",
      "eor D, R",
      "mov D, R",
      "movw W, W",
      "ldi H, K",
      "ldi H, K",
      "ldi H, 0x80",
      "ldi H, 0x7f",
      "subi H, K",
      "sbci H, K",
      "cpi H, K",
      "andi H, K",
      "ori H, K",
      "adiw W, Q",
      "sbiw W, Q",
      "inc D",
      "dec D",
      "com D",
      "swap D",
      "lsr D",
      "ror D",
      "push D $ pop R",
      "lds D, 0x300 + Q",
      "sts 0x300 + Q, D",
      "in D, 0x3d",
      "cpse D, R $ inc D",
      "sbrc D, B $ lds D, 0x300",
      "sbrs D, B $ jmp 1f $ inc D $ 1:",
      "brbs B, 1f $ inc D $ 1:",
      "brbc B, 1f $ inc D $ 1:",
      "rcall 1f $ rjmp 2f $ 1: ret $ 2:",
      "ldi r31, 1 $ lpm D, z",
      "ldi r31, 0x7f $ ldi r30, 0xff $ adiw r30, Q",
      "ldi r27, 3 $ ld r5, x+ $ st x+, r16 $ st x, D $ ld D, x",
      "ldi r29, 3 $ std y+Q, D $ ld r7, y+ $ ldd D, y+Q",
      "out 0x0b, D $ sbi 0x0a, B $ in D, 0x09",
      "cbi 0x0b, B $ sbis 0x09, B $ sbi 0x09, B",
      "sbic 0x09, B $ out 0x26, D",
      "in D, 0x3f",
      "out 0x3f, D",
      "cli",
      "sei",
      "ldi r31, 3 $ st z+, r17 $ std z+Q, D $ ldd D, z+Q",
      "ldi r31, 0 $ ldi r30, 2 $ ldd D, z+B",
  };
  std::mt19937 random(2);
  for (const char* mcu : {"atmega328p", "atmega2560"}) {
    std::string body;
    for (int line = 0; line < 2500; ++line) {
      for (const char letter : forms[random() % forms.size()]) {
        switch (letter) {
          case 'D':
          case 'R': body += "r" + std::to_string(random() % 32); break;
          case 'H': body += "r" + std::to_string(16 + random() % 16); break;
          case 'W': body += "r" + std::to_string(24 + 2 * (random() % 4)); break;
          case 'K': body += std::to_string(random() % 256); break;
          case 'Q': body += std::to_string(random() % 64); break;
          case 'B': body += std::to_string(random() % 8); break;
          default: body += letter;
        }
      }
      body += "\ncall dump\n";
    }
    expect_same_as_plain_stepping(mcu, body + "jmp main", 30ms, 100'000);
  }
}

}  // namespace
}  // namespace lcdvp::test
