-- OSRM's car, which drives on motorways and through tunnels but does not stop there.
-- Otherwise a place beside the one or above the other is measured from it, by way of the next exit.
local car = require("car")
local process_way = car.process_way

car.process_way = function(profile, way, result, relations)
  process_way(profile, way, result, relations)
  local highway, tunnel = way:get_value_by_key("highway"), way:get_value_by_key("tunnel")
  local is_tunnel = tunnel and tunnel ~= "" and tunnel ~= "no" and tunnel ~= "building_passage"
  if is_tunnel or highway == "motorway" or highway == "motorway_link" then
    result.is_startpoint = false
  end
end

return car
