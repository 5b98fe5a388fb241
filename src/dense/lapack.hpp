/// @file
/// The BLAS and LAPACK routines in use. Each trailing std::size_t is the length of a character
/// argument, which Fortran passes unseen.
#pragma once

#include <cstddef>
#include <diaulos/core/error.hpp>
#include <string>
#include <vector>

#include "dense/blas_buffer.hpp"

extern "C" {
double dnrm2_(const int* n, const double* x, const int* incx);
void dgemm_(const char* transa, const char* transb, const int* m, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* b, const int* ldb,
            const double* beta, double* c, const int* ldc, std::size_t, std::size_t);
void dgesv_(const int* n, const int* nrhs, double* a, const int* lda, int* ipiv, double* b,
            const int* ldb, int* info);
void dsyevd_(const char* jobz, const char* uplo, const int* n, double* a, const int* lda, double* w,
             double* work, const int* lwork, int* iwork, const int* liwork, int* info, std::size_t,
             std::size_t);
void dstevd_(const char* jobz, const int* n, double* d, double* e, double* z, const int* ldz,
             double* work, const int* lwork, int* iwork, const int* liwork, int* info, std::size_t);
void dstevx_(const char* jobz, const char* range, const int* n, double* d, double* e,
             const double* vl, const double* vu, const int* il, const int* iu, const double* abstol,
             int* m, double* w, double* z, const int* ldz, double* work, int* iwork, int* ifail,
             int* info, std::size_t, std::size_t);
void dgesdd_(const char* jobz, const int* m, const int* n, double* a, const int* lda, double* s,
             double* u, const int* ldu, double* vt, const int* ldvt, double* work, const int* lwork,
             int* iwork, int* info, std::size_t);
void dgebrd_(const int* m, const int* n, double* a, const int* lda, double* d, double* e,
             double* tauq, double* taup, double* work, const int* lwork, int* info);
void dorgbr_(const char* vect, const int* m, const int* n, const int* k, double* a, const int* lda,
             const double* tau, double* work, const int* lwork, int* info, std::size_t);
void dsyev_(const char* jobz, const char* uplo, const int* n, double* a, const int* lda, double* w,
            double* work, const int* lwork, int* info, std::size_t, std::size_t);
void dgehrd_(const int* n, const int* ilo, const int* ihi, double* a, const int* lda, double* tau,
             double* work, const int* lwork, int* info);
void dorghr_(const int* n, const int* ilo, const int* ihi, double* a, const int* lda,
             const double* tau, double* work, const int* lwork, int* info);
void dgees_(const char* jobvs, const char* sort, int (*select)(const double*, const double*),
            const int* n, double* a, const int* lda, int* sdim, double* wr, double* wi, double* vs,
            const int* ldvs, double* work, const int* lwork, int* bwork, int* info, std::size_t,
            std::size_t);
}

namespace diaulos::dense {

inline void check_lapack(const char* routine, int info) {
  if (info != 0) {
    throw NumericalError(std::string("LAPACK's ") + routine + " failed with code " +
                         std::to_string(info));
  }
}

/// Calls `call(work, lwork, info)` twice: to ask for the size of the work space, and to compute.
template <class Call>
void with_workspace(const char* routine, Call call) {
  reserve_blas_buffer();
  double wanted = 0;
  int length = -1;
  int info = 0;
  call(&wanted, &length, &info);
  check_lapack(routine, info);
  length = static_cast<int>(wanted);
  std::vector<double> work(length);
  call(work.data(), &length, &info);
  check_lapack(routine, info);
}

}  // namespace diaulos::dense
