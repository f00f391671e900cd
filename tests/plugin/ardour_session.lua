-- Usage: ardour7-lua ardour_session.lua FOLDER [FORMAT ID]
-- Makes a session of one track with that plug-in, its head at a yaw of 60, or opens the one in the
-- folder. Prints what the plug-in reports, and saves.
local folder, format, id = arg[1], arg[2], arg[3]
AudioEngine:set_backend("None (Dummy)", "", "")

if format then
  ARDOUR.config():set_strict_io(false)
  create_session(folder, "session", 48000)
  local track = Session:new_audio_track(16, 2, nil, 1, "track", 0, ARDOUR.TrackMode.Normal, false):front()
  local plugin = ARDOUR.LuaAPI.new_plugin(Session, id, ARDOUR.PluginType[format], "")
  assert(track:add_processor_by_index(plugin, 0, nil, true) == 0)
  -- Ardour gives the track as many outputs as inputs, and would pan the ears among them.
  for port = 15, 2, -1 do track:output():remove_port(track:output():nth(port), nil) end
else
  load_session(folder, "session")
end

local insert = Session:route_by_name("track"):nth_plugin(0):to_insert()
local plugin = insert:plugin(0)
local controls, count = {}, 0
for port = 0, plugin:parameter_count() - 1 do
  if plugin:parameter_is_control(port) then
    controls[plugin:parameter_label(port)], count = count, count + 1
  end
end
if format then assert(ARDOUR.LuaAPI.set_processor_param(insert, controls.Yaw, 60)) end
ARDOUR.LuaAPI.wait_for_process_callback(20, 10000)
print("latency = " .. insert:signal_latency())
print("yaw = " .. ARDOUR.LuaAPI.get_processor_param(insert, controls.Yaw))
print("status = " .. ARDOUR.LuaAPI.get_processor_param(insert, controls.Status))
Session:save_state("", false, false, false, false, false)
close_session()
