// semiex._core: host.hpp in Python's types. Every call into the library releases the GIL.

#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <array>
#include <exception>
#include <string>
#include <utility>

#include "python/host.hpp"

namespace nb = nanobind;

/// Unlike nanobind's own, it lets the name of a file through that is not UTF-8.
template <>
struct nb::detail::type_caster<std::string> {  // NOLINT(readability-identifier-naming)
  NB_TYPE_CASTER(std::string, const_name("str"))

  bool from_python(handle text, std::uint32_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    const object encoded = steal(PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogateescape"));
    if (!encoded.is_valid()) {
      PyErr_Clear();
      return false;
    }
    value.assign(PyBytes_AsString(encoded.ptr()),
                 static_cast<std::size_t>(PyBytes_Size(encoded.ptr())));
    return true;
  }

  static handle from_cpp(const std::string& text, rv_policy /*policy*/,
                         cleanup_list* /*cleanup*/) noexcept {
    return PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  }
};

namespace semiex::host {
namespace {

/// Calls `work` with an Attend that calls the function. Python handles its signals whenever it
/// runs.
template <std::invocable<const Attend&> Work>
auto without_the_gil(const nb::callable& function, Work work) {
  const Attend attend = [&function](std::optional<double> fraction) {
    const nb::gil_scoped_acquire gil;
    function(fraction);
  };
  const nb::gil_scoped_release release;
  return work(attend);
}

void raise_in_python(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Refusal& refusal) {
    const nb::object type = nb::module_::import_("semiex._errors")
                                .attr(refusal.is_of_output ? "OutputError" : "InputError");
    PyErr_SetObject(type.ptr(), nb::cast(std::string(refusal.what())).ptr());
  }
}

nb::tuple as_tuple(const Column& column) {
  constexpr std::array kinds{"number", "count", "truth", "text"};
  return nb::make_tuple(
      column.head.name, kinds.at(static_cast<std::size_t>(column.head.kind)),
      column.values
          ? nb::object(nb::bytearray(column.values->data(), column.values->size() * sizeof(double)))
          : nb::cast(column.cells));
}

nb::tuple as_tuple(const Outcome& outcome) {
  nb::list columns;
  for (const Column& column : outcome.columns) {
    columns.append(as_tuple(column));
  }
  const std::optional<Failure>& failure = outcome.failure;
  return nb::make_tuple(
      outcome.json, outcome.text, outcome.notes, outcome.warnings, columns, outcome.digits,
      failure
          ? nb::object(nb::make_tuple(failure->message, failure->step, failure->t, failure->state))
          : nb::none());
}

nb::dict options_by_command() {
  nb::dict all;
  for (const cli::CommandSyntax& command : commands()) {
    nb::list options;
    for (const cli::OptionSyntax& option : command.options) {
      options.append(
          nb::make_tuple(option.key, option.value == nullptr ? "" : option.value, option.help));
    }
    all[command.name.c_str()] = options;
  }
  return all;
}

template <class File>
nb::class_<File> file_class(nb::module_& module, const char* name,
                            File (*read)(const std::string&, const std::optional<std::string>&,
                                         const Attend&)) {
  return nb::class_<File>(module, name)
      .def(
          "__init__",
          [read](File* file, const std::string& its_name, const std::optional<std::string>& text,
                 const nb::callable& function) {
            new (file) File(without_the_gil(
                function, [&](const Attend& attend) { return read(its_name, text, attend); }));
          },
          nb::arg("name"), nb::arg("text").none(), nb::arg("attend"))
      .def_ro("name", &File::name)
      .def_ro("text", &File::text);
}

nb::tuple perform_for_python(std::string command, decltype(Request::operand) operand,
                             Options options, Assignments assignments,
                             std::map<std::string, Method> methods,
                             std::optional<StartTable> starts, const nb::callable& function) {
  const Request request{std::move(command),     std::move(operand), std::move(options),
                        std::move(assignments), std::move(methods), std::move(starts)};
  return as_tuple(without_the_gil(
      function, [&request](const Attend& attend) { return perform(request, attend); }));
}

}  // namespace

NB_MODULE(_core, module) {       // NOLINT
  nb::set_leak_warnings(false);  // A daemon thread or a traceback may keep a problem to the end.
  nb::register_exception_translator(raise_in_python);
  module.attr("version") = version();
  module.attr("options") = options_by_command();
  file_class<Problem>(module, "Problem", read_problem).def_ro("variables", &Problem::variables);
  file_class<Method>(module, "Method", read_method).def_ro("path", &Method::path);
  module.def("perform", perform_for_python, nb::arg("command"), nb::arg("operand"),
             nb::arg("options"), nb::arg("assignments"), nb::arg("methods"),
             nb::arg("starts").none(), nb::arg("attend"));
}

}  // namespace semiex::host
