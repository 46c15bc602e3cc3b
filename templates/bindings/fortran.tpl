! The kernel set ${prefix} through iso_c_binding. ${prefix}.h describes each function. Arrays are in C's
! order, so their indices are reversed here, and all numbers count from 0 unless a mesh says otherwise.
% local p = prefix
% local types = {int = "integer(c_int)", size_t = "integer(c_size_t)", double = "real(c_double)",
%   real = "real(" .. p .. "_real)", char = "character(kind=c_char)"}
% local function declaration(call, each)
%   if not each.is_pointer then return types[each.type] .. ", value :: " .. each.name end
%   if each.type == "mesh" then return ("type(%s_mesh), intent(in) :: mesh"):format(p) end
%   if each.type:find("_function$") then return "type(c_funptr), value :: " .. each.name end
%   if each.type == "pointers" then return "type(c_ptr), intent(in) :: " .. each.name .. "(*)" end
%   if not types[each.type] or interface.takes_device_arrays(plan, call) then
%     return "type(c_ptr), value :: " .. each.name
%   end
%   return ("%s, intent(%s) :: %s(*)"):format(types[each.type], each.is_const and "in" or "inout", each.name)
% end
module ${p}
  use, intrinsic :: iso_c_binding
  implicit none

  integer, parameter :: ${p}_real = c_${plan.real}
% for _, constant in ipairs(constants) do
  integer(c_int), parameter :: ${p}_${constant.name:lower()} = ${constant.value}
% end
% for _, each in ipairs(kernels) do
  integer(c_int), parameter :: ${p}_kernel_${each.name} = ${each.index}
% end
% for _, struct in ipairs(declared.structs) do

  type, bind(c) :: ${p}_${struct.name}
%   for _, member in ipairs(struct.members) do
%     local pointer = member.type:find("_function$") and "funptr" or member.is_pointer and "ptr"
%     local kind = pointer and "type(c_" .. pointer .. ")" or types[member.type]
    ${kind} :: ${member.name} = ${pointer and "c_null_" .. pointer or 0}
%   end
  end type
% end

  interface
% for _, call in ipairs(declared.functions) do
%   local names, result = {}, call.is_pointer and "type(c_ptr)" or types[call.type]
%   for i, each in ipairs(call.parameters) do names[i] = each.name end
    ${result and "function" or "subroutine"} ${p}_${call.name}( &
        ${emit.names(names, "$"):gsub(",\n", ", &\n")}) &
        bind(c, name="${p}_${call.name}")${result and " result(outcome)" or ""}
      import
%   for _, each in ipairs(call.parameters) do
      ${declaration(call, each)}
%   end
%   if result then
      ${result} :: outcome
%   end
    end ${result and "function" or "subroutine"}
% end
  end interface

contains

  ! A mesh whose numbers count from 1, for you to add walls to. The arrays must be contiguous targets that
  ! last until the domain is made.
  function ${p}_mesh_of(coordinates, elements, materials) result(mesh)
    real(c_double), target, intent(in) :: coordinates(:, :), materials(:, :)
    integer(c_int), target, intent(in) :: elements(:, :)
    type(${p}_mesh) :: mesh
    if (.not. (is_contiguous(coordinates) .and. is_contiguous(elements) .and. is_contiguous(materials))) &
      error stop "a mesh's arrays must be contiguous"
    mesh%first_number = 1
    mesh%coordinates = c_loc(coordinates)
    mesh%node_stride = size(coordinates, 1)
    mesh%node_count = size(coordinates, 2)
    mesh%elements = c_loc(elements)
    mesh%element_nodes = size(elements, 1)
    mesh%element_count = size(elements, 2)
    if (size(materials) > 0) mesh%materials = c_loc(materials)
    mesh%material_count = size(materials, 2)
  end function

  ! The text that a function has returned, or "" for none.
  function ${p}_text(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    text = ""
    if (.not. c_associated(address)) return
    call c_f_pointer(address, letters, [huge(0)])
    do while (letters(len(text) + 1) /= c_null_char)
      text = text//letters(len(text) + 1)
    end do
  end function
% for _, each in ipairs(declared.tables) do
%   local extents = {}
%   for i, extent in ipairs(each.shape) do extents[#each.shape + 1 - i] = extent end

  function ${p}_${each.name}_table() result(copy)
    ${types[each.type]} :: copy(${table.concat(extents, ", ")})
    ${types[each.type]}, pointer :: entries(${(":"):rep(#extents, ", ")})
%   local lookup = each.type == "int" and "integer_table" or "table"
    call c_f_pointer(${p}_${lookup}("${each.name}"//c_null_char), entries, shape(copy))
    copy = entries
  end function
% end
end module
