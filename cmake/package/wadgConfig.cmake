# find_package(wadg) gives wadg_add_kernels(), the programs wadg::wadggen and wadg::wadg, and the
# libraries wadg::runtime, wadg::generator, wadg::mesh and wadg::solver, each also as NAME_static.
include("${CMAKE_CURRENT_LIST_DIR}/wadgTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/wadgKernels.cmake")
