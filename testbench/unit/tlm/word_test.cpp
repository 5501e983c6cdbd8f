// The accesses of a 32-bit CPU, where the registers are a stride apart.
#include <gmock/gmock.h>

#include "lcdvp/character/controller.h"
#include "lcdvp/rules/finding_log.h"
#include "support/initiator.h"

namespace lcdvp::test {
namespace {

class Words : public testing::Test {
 protected:
  void run(std::uint64_t stride, const std::function<void()>& body) {
    lcd_.emplace("lcd", CharacterConfig{}, SocketConfig{BusyPolicy::stall, stride});
    cpu_.socket.bind(lcd_->socket);
    simulate(body);
  }

  /// Returns the bytes afterwards.
  std::string access(tlm::tlm_command command, std::uint64_t address, const std::string& bytes, unsigned width,
                     std::string enables = "", tlm::tlm_response_status wanted = tlm::TLM_OK_RESPONSE) {
    Payload payload(command, address, bytes);
    payload.set_streaming_width(width);
    if (!enables.empty()) payload.set_byte_enable_ptr(reinterpret_cast<unsigned char*>(enables.data()));
    payload.set_byte_enable_length(enables.size());
    EXPECT_EQ(cpu_.send(payload), wanted);
    return payload.bytes;
  }

  Initiator cpu_{"cpu"};
  std::optional<ST7066U> lcd_;
};

constexpr auto kWrite = tlm::TLM_WRITE_COMMAND;
constexpr auto kRead = tlm::TLM_READ_COMMAND;
using namespace std::string_literals;

class Bytes : public testing::TestWithParam<std::uint64_t> {};

TEST_P(Bytes, ReachARegisterOnlyAtItsOwnAddress) {
  const std::uint64_t stride = GetParam();
  ST7066U lcd("lcd", {}, SocketConfig{BusyPolicy::strict, stride});
  Initiator cpu("cpu");
  cpu.socket.bind(lcd.socket);
  simulate([&] {
    cpu.idle(50ms);
    for (const std::uint64_t address :
         {stride - 1, stride, stride + 1, stride / 2, (stride + 2) / 3, 2 * stride, stride << 61}) {
      Payload payload(kWrite, address, "a");
      EXPECT_EQ(cpu.send(payload), address == stride ? tlm::TLM_OK_RESPONSE : tlm::TLM_ADDRESS_ERROR_RESPONSE)
          << address;
    }
    EXPECT_EQ(cpu.peek(0x1000 * stride, 2), "a ");
  });
}

INSTANTIATE_TEST_SUITE_P(, Bytes, testing::Values(2, 4, 6));

TEST(ByteWrite, IsTimedInTheKernelsOwnResolution) {
  sc_core::sc_report_handler::set_actions(sc_core::SC_ID_DEFAULT_TIME_UNIT_CHANGED_, sc_core::SC_DO_NOTHING);
  sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
  ST7066U lcd("lcd");
  Initiator cpu("cpu");
  cpu.socket.bind(lcd.socket);
  simulate([&] {
    cpu.idle(50ms);
    cpu.write(1, "a");
    EXPECT_EQ(lcd.core().last_write().at, 50ms);
  });
}

TEST(ByteWrite, ComesAfterTheStrobeThatWasStillPending) {
  ST7066U lcd("lcd");
  Initiator cpu("cpu");
  cpu.socket.bind(lcd.socket);
  simulate([&] {
    // The fall of E is the last that the chip hears of this strobe.
    cpu.idle(50ms);
    for (const PinMask enable : {0U, pin::kE, 0U}) {
      lcd.bus().apply(Time{static_cast<Time::rep>(cpu.ahead.value())}, {pin::kRs | enable | 'a', 0x7FF});
      cpu.idle(2us);
    }
    cpu.idle(1ms);
    cpu.write(1, "b");
    EXPECT_EQ(cpu.peek(0x1000, 2), "ab");
  });
}

TEST_F(Words, OnlyTheLowByteCountsWhateverTheStreamingWidth) {
  run(4, [&] {
    access(kWrite, 4, "axyz", 4);
    access(kWrite, 4, "bxyz", 0);
    access(kWrite, 4, "cx", 2);
    access(kWrite, 4, "dxyzexyz", 4);
    EXPECT_EQ(cpu_.peek(0x4000, 6), "abcde ");
    cpu_.idle(1ms);
    EXPECT_EQ(access(kRead, 0, "????", 4), "\x05\0\0\0"s);
  });
}

TEST_F(Words, ByteEnablesChooseWhatIsTouched) {
  run(4, [&] {
    access(kWrite, 4, "axyz", 4, "\xFF\xFF\xFF\xFF");
    access(kWrite, 4, "bxyz", 4, "\xFF\0\0\0"s);
    access(kWrite, 4, "wxyz", 4, "\0\xFF\0\0"s);
    access(kWrite, 4, "c", 1, "\xFF");
    EXPECT_EQ(cpu_.peek(0x4000, 4), "abc ");
    cpu_.idle(1ms);
    EXPECT_EQ(access(kRead, 0, "????", 4, "\xFF\xFF\0\0"s), "\x03\0??"s);
  });
}

TEST_F(Words, WithAStrideOfTwoTheUpperHalfIsTheDataRegister) {
  run(2, [&] {
    access(kWrite, 0, "\x81?a?", 4);
    access(kWrite, 0, "\x01?b?", 4, "\0\0\xFF\xFF"s);
    EXPECT_EQ(cpu_.peek(0x2000, 3), " b ");
  });
}

TEST_F(Words, AWiderAccessIsRefused) {
  run(8, [&] { access(kWrite, 8, "12345678", 8, "", tlm::TLM_BURST_ERROR_RESPONSE); });
}

}  // namespace

}  // namespace lcdvp::test
