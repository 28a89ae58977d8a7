#include <fmt/format.h>

#include <boost/locale/encoding_utf.hpp>

#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

using testing::ElementsAre;

std::vector<Member> members_of(const ProblemFile& file, const Options& options) {
  std::vector<Member> members;
  ensemble(file, options, {.member = [&](const Member& member) { members.push_back(member); }});
  return members;
}

/// All but its number.
std::string digits_of(const Member& member) {
  std::string text = member.remark;
  std::vector<Member::Row> rows = member.crossings;
  rows.insert(rows.end(), {member.last, member.max_errors, member.indicators});
  for (const Member::Row& row : rows) {
    for (const Reading& value : row) {
      text += ' ' + value.text();
    }
  }
  return text;
}

/// The first member falls into the pole, and those with a < 0 cannot start.
ProblemFile driven_well(const Assignments& assignments = {}) {
  return ProblemFile::parse(
      problem_text(
          "p^2/2 + w^2*q^2/2 - cos(q)*sin(w*t)/4 + (sqrt(a) - 1/2)/q^2 + 1/(1 + exp(900*a*q))", "1",
          "0", "[parameters]\na = 1\nw = 1\n[run]\nt_end = 8"),
      "well", assignments);
}

TEST(Ensemble, MakesAGridWithTheLastNameFastest) {
  std::vector<std::string> values;
  for (const Member& member :
       members_of(driven_well(), {{"vary", "w=0.1:0.3:3, p=-1/2:0:2"}, {"t_end", "0"}})) {
    values.push_back(member.varied[0].text() + " " + member.last[2].text());
  }
  EXPECT_THAT(values, ElementsAre("0.1 -0.5", "0.1 0", "0.2 -0.5", "0.2 0", "0.3 -0.5", "0.3 0"));
}

TEST(Ensemble, EndsAGridAtItsLastValueHoweverSmall) {
  const auto members = members_of(driven_well(), {{"vary", "p=1e30:1e-30:3"}, {"t_end", "0"}});
  EXPECT_EQ(members.back().varied[0].as<double>(), 1e-30);
}

TEST(Ensemble, GivesAMemberTheSameBitsWhateverItsCompany) {
  for (const Options& manner :
       {Options{{"dt", "0.02"}},
        Options{{"dt", "0.02"}, {"chaos", "true"}, {"section", "p"}, {"stop", "q - 1.2"}},
        Options{{"section", "t"}, {"period", "1/w"}},
        Options{{"method", "taylor"}, {"no_check", "true"}, {"t_end", "1"}},
        Options{{"method", "taylor"},
                {"t_end", "1"},
                {"chaos", "true"},
                {"section", "p"},
                {"stop", "q - 1.2"}}}) {
    const auto with = [&](const std::string& range, const std::string& threads) {
      Options options = manner;
      options.insert({{"vary", "a=" + range}, {"threads", threads}});
      return members_of(driven_well(), options);
    };
    const std::vector<Member> crowd = with("-0.25:2.25:11", "3");
    const std::vector<Member> reversed = with("2.25:-0.25:11", "1");
    ASSERT_EQ(crowd.size(), 11);
    for (std::size_t k = 0; k < crowd.size(); ++k) {
      EXPECT_EQ(crowd[k].number, k + 1);
      EXPECT_EQ(digits_of(crowd[k]), digits_of(reversed[10 - k]));
      EXPECT_EQ(crowd[k].status == Member::Status::failed, k < 2) << crowd[k].remark;
    }
    EXPECT_EQ(digits_of(crowd[9]), digits_of(with("2:2:1", "2").front()));
  }
}

// Each member has its own end, and its own pulse between long steps.
TEST(Ensemble, MeetsThePulsesOfLoneOrbitsInTaylorsLanes) {
  const auto file = [](const Assignments& assignments) {
    return ProblemFile::parse(
        problem_text("p^2/2 + q^2/2 + q^24/1e9 - q*1000/(1 + (1000*(t - at))^16)", "0", "1",
                     "[parameters]\nat = 1"),
        "pulse", assignments);
  };
  const Options options{{"method", "taylor"}, {"t_end", "300 + at"}, {"no_check", "true"}};
  Options varied = options;
  varied.emplace("vary", "at=5:95:10");
  for (const Member& member : members_of(file({}), varied)) {
    const RunReport alone = run(file({"at=" + member.varied[0].text()}), options);
    // A lone orbit measures its noise at other steps, and so may cut another. A missed pulse is 2.
    const auto last = [&member](int i) { return member.last[i].as<double>(); };
    EXPECT_LT(ulps_apart(state<double>({last(1), last(2)}),
                         state<double>({alone.state[0], alone.state[1]})),
              default_ulps)
        << member.number;
  }
}

// The top of the pendulum magnifies an ulp of its sine.
TEST(Ensemble, GivesAMemberTheSameBitsBesideAWideAngle) {
  const auto beside = [](const std::string& angle) {
    return digits_of(
        members_of(
            ProblemFile::parse(problem_text("p^2/2 - cos(q)", "0", "0")),
            {{"vary", "q=3.1415926535897936:" + angle + ":2"}, {"dt", "0.1"}, {"t_end", "50"}})
            .front());
  };
  EXPECT_EQ(beside("2"), beside("20"));
  EXPECT_EQ(beside("2"), beside("1e15"));
}

TEST(Ensemble, HasTheOrbitsOfSingleRuns) {
  for (const Options& manner :
       {Options{{"dt", "0.02"}}, Options{{"dt", "0.02/w"}, {"t_end", "2*pi/w"}}, Options{},
        Options{{"method", "taylor"}, {"t_end", "-8/w"}},
        Options{{"dt", "0.05"}, {"time_scale", "1/(w + q^2)"}},
        Options{{"precision", "double-double"}, {"t_end", "1"}},
        Options{{"precision", "25"}, {"t_end", "0.1"}}}) {
    Options options = manner;
    options.emplace("vary", "w=1:2:2, a=2:3:2");
    const Member last = members_of(driven_well(), options).back();
    options = manner;
    options.emplace("no_check", "true");
    const RunReport alone = run(driven_well({"w=2", "a=3"}), options);
    EXPECT_EQ(last.last[0].text(), alone.t.text());
    for (const int i : {0, 1}) {
      // The round-off of some hundred steps.
      EXPECT_LE(abs(last.last[i + 1].as<Quad>() - alone.state[i].as<Quad>()),
                pow(Quad(10), 2 - alone.plan.precision.digits()));
    }
  }
}

TEST(Ensemble, RunsInsideThePrecisionScopeOfItsCaller) {
  const PrecisionScope scope(40);
  EXPECT_EQ(
      ensemble(ProblemFile::load("nls"), {{"vary", "q1=1:2:9"}, {"steps", "3"}, {"threads", "2"}})
          .ok,
      9);
}

TEST(Ensemble, RefusesWhatAllMembersWouldFailOn) {
  for (const auto& [options, words] : std::vector<std::pair<Options, std::string>>{
           {{}, "needs --vary"},
           {{{"vary", "alpha=0:1"}}, "NAME=FIRST:LAST:COUNT"},
           {{{"vary", "alpha=0:1:2.5"}}, "whole number"},
           {{{"vary", "alpah=0:1:2"}}, "did you mean 'alpha'"},
           {{{"vary", "N=2:4:3"}}, "what an ensemble varies"},
           {{{"vary", "q1=0:1:2, q[1]=0:1:2"}}, "varied twice"},
           {{{"vary", "q1=0:1:2"}, {"section", "qq1"}}, "unknown name"},
           {{{"vary", "q1=0:1:2"}, {"dt", "0"}}, "must not be zero"},
           {{{"vary", "q1=0:1:2"}, {"digits", "20"}}, "one precision"}}) {
    EXPECT_THAT([&given = options] { ensemble(ProblemFile::load(example("fput-chain")), given); },
                refuses_with(words));
  }
}

class StartsFromAFile : public CommandTest {
 protected:
  [[nodiscard]] std::string starts_in(const std::string& bytes) const {
    std::string text;
    for (const Member& member :
         members_of(driven_well(),
                    {{"starts", write("starts.csv", bytes)}, {"t_end", "0"}, {"threads", "1"}})) {
      text += fmt::format("{} {};", member.varied.front().as<double>(),
                          member.varied.back().as<double>());
    }
    return text;
  }

  static std::string as_utf16(const std::string& text) {
    const std::u16string units = boost::locale::conv::utf_to_utf<char16_t>(text);
    std::string bytes;
    for (const char16_t unit : units) {
      bytes += {static_cast<char>(unit), static_cast<char>(unit >> 8U)};
    }
    return bytes;
  }
};

TEST_F(StartsFromAFile, AreTheSameHoweverItWasSaved) {
  const std::string clean = "a,p\n1.5,-0.25\n2,1e-3\n";
  ASSERT_EQ(starts_in(clean), "1.5 -0.25;2 0.001;");
  for (const std::string& bytes : std::vector<std::string>{
           "\uFEFFa,p\r\n1.5,-0.25\r\n2,1E-03", "a;p\r1,5;-0,25\r2;1,0e-3\r",
           as_utf16("\uFEFFa\tp\r\n1,5\t−0,25\r\n2\t0,001\r\n"), as_utf16(clean),
           "Schr\366dinger's starts, 2026;;\n;;\n;a;p\n\n;1.5;-0.25\n;;\n;2;0.001;\n",
           "sep=,\n\"a\", \"p\"\n\"1,5\",\"-0,25\"\n# more\n2 , \"0,001\"\n"}) {
    EXPECT_EQ(starts_in(bytes), starts_in(clean)) << bytes;
  }
  EXPECT_EQ(starts_in("a\n1,5\n"), "1.5 1.5;");
  EXPECT_EQ(starts_in("a;p\n1,500;2,000\n"), starts_in("a,p\n1.500,2.000\n"));
}

TEST_F(StartsFromAFile, MayHaveColumnsOfRemarks) {
  for (const char* const bytes :
       {"a,p,remark\n1,2,\"near the top, \"\"barely\"\"\"\n3,4\n",
        "p, the momentum\nlabel;a;why;p\nx;1;;2\n7;3;a 5\" pipe;4\n",
        "a,comment,p\n1,\"on two\n5,lines,6\",2\n# an odd,\"quote\n3,p,4\n"}) {
    EXPECT_EQ(starts_in(bytes), "1 2;3 4;") << bytes;
  }
  const Options options{{"starts", write("noted.csv", "a,notes\n1,first\n")}, {"t_end", "0"}};
  EXPECT_THAT(ensemble(driven_well(), options).plan.run.notes,
              ElementsAre(HasSubstr("the column 'notes' is neither")));
}

TEST_F(StartsFromAFile, LetAnEntryWinOverItsList) {
  const ProblemFile chain = ProblemFile::parse(
      "coordinates = ['q[1..3]']\nmomenta = ['p[1..3]']\nhamiltonian = 'sum(p[i]^2, i = 1..3)'\n"
      "[initial]\nq = 0\np = 0");
  const std::string starts = write("starts.csv", "q[1],q3,q\n1,3,2\n");
  const Member::Row last = members_of(chain, {{"starts", starts}, {"t_end", "0"}}).front().last;
  EXPECT_EQ(last[1].text() + last[2].text() + last[3].text(), "123");
}

TEST_F(StartsFromAFile, AreReadAcrossBlocks) {
  const std::string padding(40'000, ' ');
  const std::string text = "a;p\r\n1;" + padding + "2\r\n3;" + padding + "4\r\n5;6";
  EXPECT_EQ(starts_in(text), "1 2;3 4;5 6;");
  EXPECT_EQ(starts_in(as_utf16(text)), "1 2;3 4;5 6;");
}

TEST_F(StartsFromAFile, AreRefusedWithTheCause) {
  for (const auto& [bytes, words] :
       {std::pair{"a,pp\n1,2\n", "'pp' is neither a parameter nor a variable"},
        {"a,pp\n1,pi\n", "did you mean 'p'"},
        {"p,A (kg)\n1,2 kg\n", "did you mean 'a'"},
        {"a,note\n1,x\na,note\n2,y\n", ":3: 'a', for a, is not a plain number"},
        {"note,a\n# 1 first,1\nb,2\n", ":2: this may be a comment"},
        {"a,remark,2024\n1,2,3\n", "'remark' is neither"},
        {"a,momentum\n1,2\n", "this has numbers"},
        {"a,p\n\"1\"\"5\",2\n", "'1\"5', for a, is not a plain number"},
        {"a,p\n\"1\"5,2\n", "not a plain number"},
        {"a,p\n1\"5\",2\n", "not a plain number"},
        {"a,p\n1,\"2\n", ":2: a quote is never closed"},
        {"a,note\n1,\"so\n2,\"so\" on\n3,x\n", ":2: a quote is never closed"},
        {"1,2\n", "no heading"},
        {"a,p\n", "no row"},
        {"a,p\n1,5,2\n", ":2: '2' is in column 3"},
        {"a,p\n1,2\n3\n", ":3: the value of p is missing"},
        {"a,p\n1,50%\n", "not a plain number"},
        {"a,p\n#DIV/0!,1\n2,3\n", "'#DIV/0!', for a, is not a plain number"},
        {"a;p\n1.234;0,5\n", "with a comma"},
        {"a\n1,500\n750\n", "thousands"},
        {"a\tp\n1,500\t0\n", "thousands"},
        {"a;p\n1.500;0\n750;0\n", "thousands"},
        {"a,p\n\"1,234\",5\n", "thousands"}}) {
    const std::string text = bytes;
    EXPECT_THAT([&] { return starts_in(text); }, refuses_with(words));
  }
}

TEST(EnsembleOfATable, HasAMemberForEachRow) {
  const ProblemFile file =
      ProblemFile::parse(problem_text("(p^2 + k*q^2)/2", "1", "0", "[parameters]\nk = 1"));
  const Options options{{"t_end", "1"}, {"precision", "quad"}};
  std::vector<Quad> last;
  ensemble_of(file, {{"q", {"0.1", "1/3"}}, {"k", {"4", "pi^2"}}}, options,
              {.member = [&](const Member& member) { last.push_back(member.last[1].as<Quad>()); }});
  ASSERT_EQ(last.size(), 2);
  EXPECT_LT(abs(last[0] - cos(Quad(2)) / 10), 10 * epsilon<Quad>());
  EXPECT_LT(abs(last[1] + Quad(1) / 3), 10 * epsilon<Quad>());
  for (const auto& [table, words] : std::vector<std::pair<StartTable, std::string>>{
           {{}, "empty"},
           {{{"q", {"1"}}, {"p", {"1", "2", "3"}}}, "as many"},
           {{{"q", {"1", "2", "p"}}}, "q of member 3"},
           {{{"q", {"1"}}, {"q", {"2"}}}, "twice"}}) {
    const auto call = [&, &starts = table] { ensemble_of(file, starts, options); };
    EXPECT_THAT(call, refuses_with(words));
  }
}

}  // namespace
}  // namespace semiex::tests
