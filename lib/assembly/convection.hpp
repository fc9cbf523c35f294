// First-order upwind transport. A flux is a volume flow through a control volume's lower face.
#pragma once

#include "assembly/diffusion_rows.hpp"
#include "grid/metric.hpp"

namespace ingot {

/// flux = velocity times area, ghosts included.
void volume_flux(const Layout& layout, const Metric& cells, const FaceField& velocity,
                 FaceField& flux);

/// This rank's largest flow through a cell, over its volume: the Courant number of a second.
double fastest_flushing(const Layout& layout, const Metric& cells, const FaceField& flux);

/// Fluxes of the control volumes around velocity `component`. Each is half of two cells, so they
/// conserve volume whenever the cells do.
void staggered_flux(const Layout& layout, const FaceField& flux, int component, FaceField& result);

/// matrix = diffusion + upwind convection. `diffusion` may be null. `flux` is that of the cells;
/// for the control volumes of a velocity component it is averaged as in staggered_flux().
void assemble_transport(const Layout& layout, Rows rows, const DiffusionRows* diffusion,
                        const FaceField& flux, Stencil& matrix, int staggered = Metric::centred);

/// What convection and diffusion bring into each cell, summed face by face so that it conserves to
/// rounding. Convection carries `values - datum`: a uniform field at the datum then stays uniform
/// even though the flow is divergence-free only to solver tolerance.
void net_inflow(const Layout& layout, Rows rows, const DiffusionRows* diffusion,
                const FaceField& flux, const Field& values, double datum, Field& inflow);

/// The same where nothing flows.
void diffusive_inflow(const Layout& layout, Rows rows, const DiffusionRows& diffusion,
                      const Field& values, Field& inflow);

/// Adds to each cell what `flux` carries in, less what it carries out.
void add_convergence(const Layout& layout, Rows rows, const FaceField& flux, Field& inflow);

}  // namespace ingot
