// Heat flow and a Matérn random field by finite elements, with MueLu for the shifted systems.
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <diaulos/krylov.hpp>
#include <iostream>

#include "triangle_mesh.hpp"

namespace {

constexpr double pi = 3.141592653589793;

/// ∫ u²
double energy(const diaulos::Operator& mass, const diaulos::Vector& u) {
  diaulos::Vector weighted(u.getMap());
  mass.apply(u, weighted);
  return u.dot(weighted);
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const TriangleMesh mesh(argc > 1 ? std::stoi(argv[1]) : 70);
  const auto stiffness = mesh.assemble(1, 0);
  const auto mass = mesh.assemble(0, 1);

  // M u′ = −K u, from t = 0 to 0.05 in one call.
  diaulos::Vector u = mesh.at_nodes([](auto, auto p) { return std::cos(pi * p.x); });
  diaulos::FunctionOptions options;
  options.times = {-0.05};
  options.mass = mass;
  options.solver.kind = diaulos::ShiftedSolves::Kind::iterative;
  const diaulos::Report heat =
      diaulos::apply_function(stiffness, diaulos::ScalarFunction::exp(), u, u, options);

  // White noise, scaled by the square root of the area that belongs to each node.
  diaulos::Vector areas(u.getMap()), field(u.getMap());
  mass->apply(mesh.at_nodes([](auto, auto) { return 1; }), areas);
  const auto area = areas.getData();
  const diaulos::Vector noise = mesh.at_nodes([&](auto node, auto) {
    const double normal = std::sqrt(-2 * std::log(TriangleMesh::random(node, 2))) *
                          std::cos(2 * pi * TriangleMesh::random(node, 3));
    return normal / std::sqrt(area[u.getMap()->getLocalElement(node)]);
  });

  // (κ² − Δ)^(5/4) field = noise gives the Matérn covariance (1 + κr) exp(−κr) / 6πκ³.
  const double kappa = 30;
  const auto list = Teuchos::getParametersFromXmlString(R"xml(
    <ParameterList>
      <Parameter name="Function" type="string" value="power:-1.25"/>
      <Parameter name="Tolerance" type="double" value="1e-6"/>
      <Parameter name="Method" type="string" value="rational"/>
      <ParameterList name="Solver">
        <Parameter name="Kind" type="string" value="Iterative"/>
        <ParameterList name="Parameters">
          <Parameter name="sa: damping factor" type="double" value="1.33"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>)xml");
  list->set<Teuchos::RCP<const diaulos::Operator>>("Mass", mass);
  const diaulos::FunctionOperator matern(mesh.assemble(1, kappa * kappa), *list);
  matern.apply(noise, field);

  const double left = 2 * energy(*mass, u);
  const double variance = 6 * pi * std::pow(kappa, 3) * energy(*mass, field);
  if (u.getMap()->getComm()->getRank() == 0) {
    std::cout << "heat: share of the energy left " << left << ", solves " << heat.solves << '\n'
              << "field: variance over the plane's " << variance << ", solves "
              << matern.report().solves << '\n';
  }
  return heat.converged() && matern.report().converged() ? 0 : 1;
}
