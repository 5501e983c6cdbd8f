// Checks an NT7108's clock and display control inputs against "Clock Timing" and "Display Control Timing".
#pragma once

#include <array>

#include "lcdvp/rules/reporter.h"

namespace lcdvp {

class DriveChecker {
 public:
  explicit DriveChecker(Reporter& reporter) : reporter_(reporter) {}

  /// `phase` is 0 for CLK1 and 1 for CLK2.
  void clock_edge(std::size_t phase, bool high, Time at);
  void expect_clk2() { has_clk2_ = true; }
  void cl_edge(bool high, Time at);
  void frm_edge(Time at) { follow(frm_, std::max(cl_.rose, cl_.fell), at); }
  void m_edge(Time at) { follow(m_, cl_.rose, at); }

 private:
  struct Clock {
    Gauge high;
    Gauge low;
    Time rose = kLongAgo;
    Time fell = kLongAgo;
  };

  /// A signal whose edges must lie near one of CL's, on either side.
  struct Follower {
    const char* name;
    const char* symbol;
    Time moved = kLongAgo;  ///< An edge that came too long after CL's, and may yet be just before the next.
    Time after_cl{};
  };

  void edge(Clock& clock, bool high, Time at);
  static void follow(Follower& follower, Time cl_edge, Time at);
  void settle(Follower& follower, Time cl_edge);

  Reporter& reporter_;
  bool has_clk2_ = false;
  std::uint64_t lone_edges_ = 0;  ///< Of CLK1, since the last of CLK2.
  std::array<Clock, 2> phases_{{
      {{Rule::drive_timing, "CLK1 high time", {"tWH1", 1875ns}},
       {Rule::drive_timing, "CLK1 low time", {"tWL1", 625ns}}},
      {{Rule::drive_timing, "CLK2 high time", {"tWH2", 1875ns}},
       {Rule::drive_timing, "CLK2 low time", {"tWL2", 625ns}}},
  }};
  std::array<Gauge, 2> gaps_{{{Rule::drive_timing, "CLK2 rise to CLK1 fall", {"tD21", 625ns}},
                              {Rule::drive_timing, "CLK1 rise to CLK2 fall", {"tD12", 625ns}}}};
  Clock cl_{{Rule::drive_timing, "CL high time", {"tWH (CL)", 35us}},
            {Rule::drive_timing, "CL low time", {"tWL (CL)", 35us}}};
  Follower frm_{"FRM", "tDF"};
  Follower m_{"M", "tDM"};
};

}  // namespace lcdvp
