// Compiles a compute shader on the first Vulkan device, and prints what the driver says of the
// result (VK_KHR_pipeline_executable_properties), as one "name=value" on each line.
// Usage: statistics SPIRV_FILE ENTRY_POINT BINDINGS, with "u" or "s" for each uniform or storage buffer.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

enum { MOST_BINDINGS = 32, MOST_STATISTICS = 64 };

static void require(int holds, const char *what) {
  if (holds) return;
  fprintf(stderr, "%s failed\n", what);
  exit(1);
}

static VkDevice open_device(void) {
  VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
  VkInstanceCreateInfo instance_info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
  VkInstance instance;
  require(vkCreateInstance(&instance_info, NULL, &instance) == VK_SUCCESS, "vkCreateInstance");
  uint32_t count = 1;
  VkPhysicalDevice physical;
  require(vkEnumeratePhysicalDevices(instance, &count, &physical) >= 0 && count == 1, "Finding a device");

  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR executables = {
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
      .pipelineExecutableInfo = VK_TRUE};
  VkPhysicalDeviceVulkan12Features memory_model = {
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &executables,
      .vulkanMemoryModel = VK_TRUE, .vulkanMemoryModelDeviceScope = VK_TRUE};
  VkPhysicalDeviceFeatures features = {.robustBufferAccess = VK_TRUE};
  const float priority = 1;
  VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &priority};
  const char *extension = VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME;
  VkDeviceCreateInfo info = {
      VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &memory_model,
      .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue,
      .enabledExtensionCount = 1, .ppEnabledExtensionNames = &extension, .pEnabledFeatures = &features};
  VkDevice device;
  require(vkCreateDevice(physical, &info, NULL, &device) == VK_SUCCESS, "vkCreateDevice");
  return device;
}

static VkShaderModule read_module(VkDevice device, const char *path) {
  FILE *file = fopen(path, "rb");
  require(file && fseek(file, 0, SEEK_END) == 0, "Opening the shader");
  const size_t size = ftell(file);
  rewind(file);
  uint32_t *code = malloc(size);
  require(code && fread(code, 1, size, file) == size, "Reading the shader");
  VkShaderModuleCreateInfo info = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = size, .pCode = code};
  VkShaderModule module;
  require(vkCreateShaderModule(device, &info, NULL, &module) == VK_SUCCESS, "vkCreateShaderModule");
  return module;
}

static VkPipelineLayout layout_of(VkDevice device, const char *kinds) {
  const uint32_t count = strlen(kinds);
  require(count <= MOST_BINDINGS, "Binding so many buffers");
  VkDescriptorSetLayoutBinding bindings[MOST_BINDINGS];
  for (uint32_t at = 0; at < count; at++) {
    const VkDescriptorType type = kinds[at] == 'u' ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
    bindings[at] = (VkDescriptorSetLayoutBinding){at, type, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL};
  }
  VkDescriptorSetLayoutCreateInfo set_info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = count, .pBindings = bindings};
  VkDescriptorSetLayout set;
  require(vkCreateDescriptorSetLayout(device, &set_info, NULL, &set) == VK_SUCCESS, "vkCreateDescriptorSetLayout");
  // Dawn passes the lengths of some buffers as push constants.
  VkPushConstantRange constants = {VK_SHADER_STAGE_COMPUTE_BIT, 0, 128};
  VkPipelineLayoutCreateInfo info = {
      VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1, .pSetLayouts = &set,
      .pushConstantRangeCount = 1, .pPushConstantRanges = &constants};
  VkPipelineLayout layout;
  require(vkCreatePipelineLayout(device, &info, NULL, &layout) == VK_SUCCESS, "vkCreatePipelineLayout");
  return layout;
}

int main(int argc, char **argv) {
  require(argc == 4, "Reading the arguments");
  VkDevice device = open_device();
  VkComputePipelineCreateInfo info = {
      VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      .flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR,
      .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                .module = read_module(device, argv[1]), .pName = argv[2]},
      .layout = layout_of(device, argv[3])};
  VkPipeline pipeline;
  require(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline) == VK_SUCCESS, "vkCreateComputePipelines");

  PFN_vkGetPipelineExecutableStatisticsKHR statistics_of =
      (PFN_vkGetPipelineExecutableStatisticsKHR)vkGetDeviceProcAddr(device, "vkGetPipelineExecutableStatisticsKHR");
  VkPipelineExecutableInfoKHR executable = {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, .pipeline = pipeline};
  VkPipelineExecutableStatisticKHR statistics[MOST_STATISTICS] = {0};
  uint32_t count = MOST_STATISTICS;
  for (uint32_t at = 0; at < count; at++) statistics[at].sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR;
  require(statistics_of(device, &executable, &count, statistics) >= 0, "vkGetPipelineExecutableStatisticsKHR");
  for (uint32_t at = 0; at < count; at++) {
    if (statistics[at].format != VK_PIPELINE_EXECUTABLE_STATISTIC_FORMAT_UINT64_KHR) continue;
    printf("%s=%" PRIu64 "\n", statistics[at].name, statistics[at].value.u64);
  }
  return 0;
}
