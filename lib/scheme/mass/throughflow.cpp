#include "scheme/mass/throughflow.hpp"

namespace ingot {

void Throughflow::add_pull(Rows rows, const Field& held, const Field& capacity, Stencil& matrix,
                           Field& rhs) const {
  for_each_cell(pulls() ? rows : Rows(), [&](Index n, const Triple& cell) {
    if (!regions_.is_metal(n)) return;
    rhs[n] += pull_.gain(held, n, cell);
    matrix.centre()[n] += pull_.flow(cell) * capacity[n];
    if (pull_.is_followed(n, cell))
      matrix.upper(pull_.axis())[n] -= pull_.flow(cell) * capacity[n + pull_.up()];
  });
}

double Throughflow::carried_by(const Opening& opening, const Field& value,
                               const Datums& datums) const {
  if (opening.flow < 0) return opening.flow * (value[opening.cell] - datums.value);
  return of_heat_ ? opening.flow * opening.enthalpy : 0;
}

void Throughflow::add_openings(const Field& value, const Datums& datums, Stencil& matrix,
                               Field& rhs) const {
  for (const Opening& opening : feeding_.voids().openings()) {
    matrix.centre()[opening.cell] -= std::min(opening.flow, 0.0);
    rhs[opening.cell] += carried_by(opening, value, datums);
  }
}

double Throughflow::bring(const Field& held, const Field& value, const Datums& datums,
                          Field& inflow) const {
  double through_walls = 0;
  for (const Opening& opening : feeding_.voids().openings()) {
    inflow[opening.cell] += carried_by(opening, value, datums);
    through_walls += carried_by(opening, value, datums);
  }
  for_each_cell(pulls() ? regions_.metal() : Rows(), [&](Index n, const Triple& cell) {
    inflow[n] += pull_.gain(held, n, cell);
    if (pull_.leaves(cell)) through_walls -= pull_.flow(cell) * held[n];
  });
  return through_walls;
}

}  // namespace ingot
