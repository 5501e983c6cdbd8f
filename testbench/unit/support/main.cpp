// Runs GoogleTest inside sc_main. A SystemC warning that a test has not asked for fails it.
#include <gmock/gmock.h>

#include <cstdlib>
#include <systemc>

namespace {

void fail_on_warnings(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
  const bool silenced = actions == sc_core::SC_DO_NOTHING;
  if (report.get_severity() == sc_core::SC_WARNING && !silenced) ADD_FAILURE() << report.what();
  sc_core::sc_report_handler::default_handler(report, actions);
}

}  // namespace

int sc_main(int argc, char* argv[]) {
  testing::InitGoogleMock(&argc, argv);
  sc_core::sc_report_handler::set_handler(fail_on_warnings);
  return RUN_ALL_TESTS();
}

int main(int argc, char* argv[]) {
  setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
  return sc_core::sc_elab_and_sim(argc, argv);
}
