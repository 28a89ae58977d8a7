// Through the C interface of LLVM's ORC, which changes little between versions. The program is
// already free of common sub-expressions, so only the code generator runs, and with no fast-math
// flags it keeps every rounding.

#include <llvm-c/Core.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Target.h>
#include <llvm/Config/llvm-config.h>

#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <string_view>
#include <vector>

#include "semiex/formula/native_code.hpp"

namespace semiex::detail {
namespace {

/// Compile time grows faster than the length: this much takes about a second.
constexpr std::size_t longest_compiled = 8000;
constexpr const char* entry_name = "evaluate";

class Emitter {
 public:
  Emitter(LLVMModuleRef module, unsigned width)
      : module_(module),
        context_(LLVMGetModuleContext(module)),
        builder_(LLVMCreateBuilderInContext(context_), LLVMDisposeBuilder),
        width_(width),
        double_(LLVMDoubleTypeInContext(context_)),
        pack_(width == 1 ? double_ : LLVMVectorType(double_, width)) {}

  void emit(const Program& program, std::span<const double> constants) {
    LLVMTypeRef pointer = LLVMPointerType(pack_, 0);
    std::array parameters{pointer, pointer, pointer};
    LLVMValueRef function =
        LLVMAddFunction(module_, entry_name,
                        LLVMFunctionType(LLVMVoidTypeInContext(context_), parameters.data(), 3, 0));
    LLVMPositionBuilderAtEnd(builder(), LLVMAppendBasicBlockInContext(context_, function, ""));

    std::vector<LLVMValueRef> registers;
    for (const double value : constants) {
      registers.push_back(constant(value));
    }
    for (const Instruction& step : program.body) {
      if (is_leaf(step.op)) {  // The time is entry 0 of parameter 0.
        LLVMValueRef from = LLVMGetParam(function, step.op == Op::time ? 0 : 1);
        registers[step.result] = LLVMBuildLoad2(builder(), pack_, element(from, step.a), "");
      } else {
        registers[step.result] = operate(step.op, registers[step.a], registers[step.b]);
      }
    }
    for (unsigned i = 0; i < program.outputs.size(); ++i) {
      LLVMBuildStore(builder(), registers[program.outputs[i]],
                     element(LLVMGetParam(function, 2), i));
    }
    LLVMBuildRetVoid(builder());
  }

 private:
  [[nodiscard]] LLVMBuilderRef builder() const { return builder_.get(); }

  [[nodiscard]] LLVMValueRef integer(unsigned value) const {
    return LLVMConstInt(LLVMInt32TypeInContext(context_), value, 0);
  }

  [[nodiscard]] LLVMValueRef constant(double value) const {
    std::vector<LLVMValueRef> lanes(width_, LLVMConstReal(double_, value));
    return width_ == 1 ? lanes[0] : LLVMConstVector(lanes.data(), width_);
  }

  LLVMValueRef element(LLVMValueRef array, unsigned i) {
    LLVMValueRef index = integer(i);
    return LLVMBuildInBoundsGEP2(builder(), pack_, array, &index, 1, "");
  }

  LLVMValueRef operate(Op op, LLVMValueRef a, LLVMValueRef b) {
    switch (op) {
      case Op::add:
        return LLVMBuildFAdd(builder(), a, b, "");
      case Op::subtract:
        return LLVMBuildFSub(builder(), a, b, "");
      case Op::multiply:
        return LLVMBuildFMul(builder(), a, b, "");
      case Op::divide:
        return LLVMBuildFDiv(builder(), a, b, "");
      case Op::negate:
        return LLVMBuildFNeg(builder(), a, "");
      case Op::abs:
        return intrinsic("llvm.fabs", a);
      case Op::sqrt:
        return intrinsic("llvm.sqrt", a);
      case Op::where_positive:
        return LLVMBuildSelect(builder(), LLVMBuildFCmp(builder(), LLVMRealOGT, a, constant(0), ""),
                               b, constant(std::numeric_limits<double>::quiet_NaN()), "");
      default:
        return width_ == 1 ? call(op, a, b) : call_each_lane(op, a, b);
    }
  }

  LLVMValueRef intrinsic(std::string_view name, LLVMValueRef x) {
    const unsigned id = LLVMLookupIntrinsicID(name.data(), name.size());
    return LLVMBuildCall2(builder(), LLVMIntrinsicGetType(context_, id, &pack_, 1),
                          LLVMGetIntrinsicDeclaration(module_, id, &pack_, 1), &x, 1, "");
  }

  LLVMValueRef call(Op op, LLVMValueRef a, LLVMValueRef b) {
    std::array parameters{LLVMInt32TypeInContext(context_), double_, double_};
    LLVMTypeRef type = LLVMFunctionType(double_, parameters.data(), 3, 0);
    LLVMValueRef address = LLVMConstInt(LLVMInt64TypeInContext(context_),
                                        std::bit_cast<std::uintptr_t>(&call_function), 0);
    std::array arguments{integer(static_cast<unsigned>(op)), a, b};
    return LLVMBuildCall2(builder(), type, LLVMConstIntToPtr(address, LLVMPointerType(type, 0)),
                          arguments.data(), 3, "");
  }

  LLVMValueRef call_each_lane(Op op, LLVMValueRef a, LLVMValueRef b) {
    LLVMValueRef result = constant(0);
    for (unsigned k = 0; k < width_; ++k) {
      LLVMValueRef value = call(op, LLVMBuildExtractElement(builder(), a, integer(k), ""),
                                LLVMBuildExtractElement(builder(), b, integer(k), ""));
      result = LLVMBuildInsertElement(builder(), result, value, integer(k), "");
    }
    return result;
  }

  LLVMModuleRef module_;
  LLVMContextRef context_;
  std::unique_ptr<LLVMOpaqueBuilder, decltype(&LLVMDisposeBuilder)> builder_;
  unsigned width_;
  LLVMTypeRef double_;
  LLVMTypeRef pack_;
};

/// No error needs reporting: the interpreter gives the same result.
bool succeeded(LLVMErrorRef error) {
  if (error != nullptr) {
    LLVMConsumeError(error);
  }
  return error == nullptr;
}

}  // namespace

NativeCode::NativeCode(const Program& program, std::span<const double> registers, unsigned width) {
  if (program.body.size() > longest_compiled) {
    return;
  }
  static const bool has_target =
      LLVMInitializeNativeTarget() == 0 && LLVMInitializeNativeAsmPrinter() == 0;
  LLVMOrcLLJITRef jit = nullptr;
  if (!has_target || !succeeded(LLVMOrcCreateLLJIT(&jit, nullptr))) {
    return;
  }
  owner_ = std::shared_ptr<LLVMOrcOpaqueLLJIT>(
      jit, [](LLVMOrcLLJITRef finished) { succeeded(LLVMOrcDisposeLLJIT(finished)); });

#if LLVM_VERSION_MAJOR >= 21
  LLVMContextRef inner = LLVMContextCreate();
  LLVMOrcThreadSafeContextRef context = LLVMOrcCreateNewThreadSafeContextFromLLVMContext(inner);
#else
  LLVMOrcThreadSafeContextRef context = LLVMOrcCreateNewThreadSafeContext();
  LLVMContextRef inner = LLVMOrcThreadSafeContextGetContext(context);
#endif
  LLVMModuleRef module = LLVMModuleCreateWithNameInContext("formula", inner);
  Emitter(module, width).emit(program, registers);
  LLVMOrcThreadSafeModuleRef owned_module = LLVMOrcCreateNewThreadSafeModule(module, context);
  LLVMOrcDisposeThreadSafeContext(context);

  LLVMOrcExecutorAddress address = 0;
  if (succeeded(LLVMOrcLLJITAddLLVMIRModule(jit, LLVMOrcLLJITGetMainJITDylib(jit), owned_module)) &&
      succeeded(LLVMOrcLLJITLookup(jit, &address, entry_name))) {
    function_ = std::bit_cast<Function>(address);
  }
}

bool NativeCode::is_available() { return true; }

}  // namespace semiex::detail
