#pragma once

// A value of LLVM with the operators of a number, each of which writes its instruction. Native code
// is so made from the same text that the interpreter runs.

#include <llvm-c/Core.h>

#include <array>
#include <string_view>
#include <vector>

namespace semiex::detail {

struct LlvmValue {
  LLVMBuilderRef builder = nullptr;
  LLVMValueRef value = nullptr;

  friend LlvmValue operator+(LlvmValue a, LlvmValue b) { return a.with(LLVMBuildFAdd, b); }
  friend LlvmValue operator-(LlvmValue a, LlvmValue b) { return a.with(LLVMBuildFSub, b); }
  friend LlvmValue operator*(LlvmValue a, LlvmValue b) { return a.with(LLVMBuildFMul, b); }
  friend LlvmValue operator/(LlvmValue a, LlvmValue b) { return a.with(LLVMBuildFDiv, b); }
  friend LlvmValue operator-(LlvmValue a) {
    return {a.builder, LLVMBuildFNeg(a.builder, a.value, "")};
  }

  friend LlvmValue abs(LlvmValue x) { return x.intrinsic("llvm.fabs", {x.value}); }
  friend LlvmValue sqrt(LlvmValue x) { return x.intrinsic("llvm.sqrt", {x.value}); }
  friend LlvmValue fma(LlvmValue x, LlvmValue y, LlvmValue z) {
    return x.intrinsic("llvm.fma", {x.value, y.value, z.value});
  }

  friend LlvmValue where_less(LlvmValue a, LlvmValue b, LlvmValue yes, LlvmValue no) {
    LLVMValueRef is_less = LLVMBuildFCmp(a.builder, LLVMRealOLT, a.value, b.value, "");
    return {a.builder, LLVMBuildSelect(a.builder, is_less, yes.value, no.value, "")};
  }

  friend LlvmValue filled_like(LlvmValue sample, double constant) {
    return {sample.builder, LLVMConstReal(LLVMTypeOf(sample.value), constant)};
  }

 private:
  [[nodiscard]] LlvmValue with(decltype(&LLVMBuildFAdd) build, LlvmValue other) const {
    return {builder, build(builder, value, other.value, "")};
  }

  [[nodiscard]] LlvmValue intrinsic(std::string_view name, std::vector<LLVMValueRef> of) const {
    const unsigned id = LLVMLookupIntrinsicID(name.data(), name.size());
    LLVMTypeRef type = LLVMTypeOf(value);
    LLVMModuleRef module =
        LLVMGetGlobalParent(LLVMGetBasicBlockParent(LLVMGetInsertBlock(builder)));
    return {builder,
            LLVMBuildCall2(builder, LLVMIntrinsicGetType(LLVMGetTypeContext(type), id, &type, 1),
                           LLVMGetIntrinsicDeclaration(module, id, &type, 1), of.data(),
                           static_cast<unsigned>(of.size()), "")};
  }
};

}  // namespace semiex::detail
