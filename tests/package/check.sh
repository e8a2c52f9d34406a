#!/usr/bin/env bash
# Packs CsgmDsl, installs it outside the checkout as a user would, and checks what app.cs solves with it.
#
#   tests/package/check.sh [ROUTE...]    with no route, checks them all
#
#   checkout     a project, with the package built from this checkout; also what the package holds
#   clone        the same, built from a fresh clone of the last commit
#   install      the README's steps, taken twice, which must change nothing outside the project
#   orleans      a project with CsgmDsl.Orleans alone, which must bring the core and its generator
#   single-file  dotnet run app.cs
#   net8         a self-contained publish for .NET 8
#   portable     a package for which no ReadyToRun code could be made
#   precompiled  publishes with ReadyToRun, with and without trimming, which meet the package's own ReadyToRun code
#   aot          a native AOT publish with no warnings; needs clang and zlib (clang and zlib1g-dev on Debian)
set -euo pipefail

all_routes=(checkout clone install orleans single-file net8 portable precompiled aot)
expected='Optimal 107.00000, Optimal 4.24264'
root=$(cd "$(dirname "$0")/../.." && pwd -P)
work=$(cd "$(mktemp -d)" && pwd -P)
cache=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')

# NuGet never reads a version that it has cached again, so each run packs versions of its own and removes them.
run_version="0.0.0-check$(date +%s)-$$"
trap 'rm -rf "$work" "$cache/csgmdsl/$run_version".*; rm -rf "$cache/csgmdsl.orleans/$run_version".*; rmdir "$cache"/csgmdsl{,.orleans} 2>/dev/null || true' EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Shows a command's output only if it fails or warns.
quietly() {
  "$@" >"$work/log" 2>&1 || { cat "$work/log"; fail "$*"; }
  if grep -E ': .*warning' "$work/log"; then fail "$* gave warnings"; fi
}

# pack NAME FOLDER [OPTION...] sets $version, and builds the package once.
pack() {
  version="$run_version.$1"
  [[ -f "$work/feed/CsgmDsl.$version.nupkg" ]] ||
    quietly dotnet pack "$2/src/CsgmDsl" -c Release -p:PackageVersion="$version" -o "$work/feed" "${@:3}"
}

# The package as NuGet unpacked it, given the folder that it was built in.
check_contents() {
  local package="$cache/csgmdsl/$version" file
  for file in analyzers/dotnet/cs/CsgmDsl.{Generator,CodeFixes}.dll lib/net{8,10}.0/CsgmDsl.{dll,xml} PACKAGE.md; do
    [[ -f "$package/$file" ]] || fail "the package lacks $file"
  done
  [[ -f "$work/feed/CsgmDsl.$version.snupkg" ]] || fail "there is no symbol package"
  grep -q '<license type="expression">MIT<' "$package/csgmdsl.nuspec" || fail "the package has no licence"
  if grep '<dependency ' "$package/csgmdsl.nuspec"; then fail "the package has dependencies"; fi
  # .nupkg.metadata is NuGet's own note of the feed.
  if grep -rlF --exclude=.nupkg.metadata "$1/" "$package"; then fail "the package records the folder it was built in"; fi
}

# project FRAMEWORK [PROPERTY] writes a console project in the current folder.
project() {
  cp "$root/tests/package/app.cs" .
  cat >App.csproj <<XML
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>$1</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <InvariantGlobalization>true</InvariantGlobalization>
    ${2:-}
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="CsgmDsl" Version="$version" />
  </ItemGroup>
</Project>
XML
}

# expect RUNTIME COMMAND... checks the solved values, and the runtime that solved them.
expect() {
  local runtime=$1 output
  shift
  output=$("$@" 2>&1) || fail "$* printed: $output"
  [[ $output == "$expected"$'\n'$runtime ]] || fail "$* printed: $output"$'\n'"expected: $expected"$'\n'"$runtime"
}

install_from() {
  pack "$1" "$2"
  project net10.0
  quietly dotnet build -c Release -o out
  check_contents "$2"
  expect '.NET 10, JIT' out/App

  # The portable assembly has several hundred methods compiled in such a run.
  DOTNET_JitStdOutFile=compiled.txt DOTNET_JitDisasmSummary=1 out/App >/dev/null
  local compiled
  compiled=$(grep -c 'compiled CsgmDsl\.' compiled.txt)
  ((compiled < 200)) || fail "the package's ReadyToRun code is missing or unused: $compiled of its methods were compiled at run time"
}

route_checkout() { install_from checkout "$root"; }

route_clone() {
  git clone --quiet "file://$root" "$work/source"
  install_from clone "$work/source"
}

route_install() {
  local feed='<RestoreAdditionalProjectSources>$(MSBuildThisFileDirectory)feed</RestoreAdditionalProjectSources>' sources
  grep -qF "$feed" "$root/README.md" || fail "the README gives other steps"
  version="$run_version.install"
  sources=$(dotnet nuget list source)
  mkdir YourApp
  for _ in once again; do
    quietly dotnet pack "$root/src/CsgmDsl" -c Release -p:PackageVersion="$version" -o "$PWD/YourApp/feed"
    (cd YourApp && project net10.0 "$feed" && quietly dotnet build)
  done
  [[ $(dotnet nuget list source) == "$sources" ]] || fail "the steps changed the user's package sources"

  # As on a colleague's machine: another folder, and nothing cached.
  mv YourApp Moved
  rm -r "$cache/csgmdsl/$version" Moved/{bin,obj}
  expect '.NET 10, JIT' dotnet run --project Moved
}

route_orleans() {
  pack checkout "$root"
  quietly dotnet pack "$root/src/CsgmDsl.Orleans" -c Release -p:PackageVersion="$version" -o "$work/feed"
  project net10.0
  cp "$root/tests/package/shards.cs" app.cs
  sed -i 's/Include="CsgmDsl"/Include="CsgmDsl.Orleans"/' App.csproj
  quietly dotnet build -c Release -o out
  grep -qF "id=\"CsgmDsl\" version=\"[$version]\"" "$cache/csgmdsl.orleans/$version/csgmdsl.orleans.nuspec" || fail "the package takes other versions of the core"
  [[ $(out/App) == 'Optimal 250000.0, Optimal 250000.0' ]] || fail "the shards gave: $(out/App 2>&1)"
}

route_single-file() {
  pack checkout "$root"
  { echo "#:package CsgmDsl@$version"; cat "$root/tests/package/app.cs"; } >app.cs
  # XDG_DATA_HOME keeps the build's files in the work folder. A single file is set up for AOT, which the runtime then reports.
  XDG_DATA_HOME="$work/data" expect '.NET 10, *' dotnet run app.cs
}

route_net8() {
  pack checkout "$root"
  project net8.0
  quietly dotnet publish -c Release --self-contained --use-current-runtime -o out
  expect '.NET 8, JIT' out/App
}

route_portable() {
  pack portable "$root" -p:PrecompileFor=unknown-x64
  project net10.0
  quietly dotnet build -c Release -o out
  [[ ! -e $cache/csgmdsl/$version/runtimes ]] || fail "the package has code for some platform"
  expect '.NET 10, JIT' out/App
}

route_precompiled() {
  pack checkout "$root"
  project net10.0 '<PublishReadyToRun>true</PublishReadyToRun>'
  quietly dotnet publish -c Release --use-current-runtime -o out
  expect '.NET 10, JIT' out/App
  quietly dotnet publish -c Release --use-current-runtime -p:PublishTrimmed=true -p:PublishSingleFile=true -o trimmed
  expect '.NET 10, JIT' trimmed/App
}

route_aot() {
  pack checkout "$root"
  project net10.0 '<PublishAot>true</PublishAot><TrimmerSingleWarn>false</TrimmerSingleWarn>'
  quietly dotnet publish -c Release --use-current-runtime -o out
  [[ ! -e out/App.dll ]] || fail "the publish is not native"
  expect '.NET 10, AOT' out/App
}

(($#)) || set -- "${all_routes[@]}"
for route; do
  [[ " ${all_routes[*]} " == *" $route "* ]] || fail "there is no route called $route. The routes are: ${all_routes[*]}"
done

# This adds to the user's own package sources.
mkdir "$work/feed" "$work/data"
echo '<configuration><packageSources><add key="packed" value="feed" /></packageSources></configuration>' >"$work/nuget.config"

for route; do
  mkdir -p "$work/$route"
  cd "$work/$route"
  "route_$route"
  echo "$route: $expected"
done
